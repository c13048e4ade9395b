// Starts the page and joins its parts.

import * as activity from "./activity.js";
import { loadAssets } from "./assets.js";
import { byId, messageOf } from "./dom.js";
import { onFiles } from "./drop.js";
import { Guide } from "./lessons/guide.js";
import { Opener } from "./open.js";
import { Questions } from "./results/questions.js";
import { Results } from "./results/results.js";
import { LiveRun } from "./run/live.js";
import { SetupForm } from "./setup/form.js";
import { keysOfLink } from "./setup/link.js";
import { Replay } from "./watch/replay.js";

async function start() {
  if (!("withResolvers" in Promise && "any" in AbortSignal)) {
    byId("not-started", HTMLElement).textContent = "This browser is too old. The site needs Safari 17.4, Chrome 119 or Firefox 124, or later.";
    return;
  }
  await loadAssets();
  const form = new SetupForm();
  const results = new Results(() => form.traces());
  const page = { form, results, live: new LiveRun(form, results), replay: new Replay(results) };
  const [guide, opener] = [new Guide({ ...page, questions: new Questions(page) }), new Opener(form, results)];
  onFiles((files) => opener.open(files));

  byId("not-started", HTMLElement).hidden = true;
  ["app", "tools"].forEach((id) => (byId(id, HTMLElement).hidden = false));

  const keys = keysOfLink(location);
  await activity.attempt(() => {
    // Trackers add keys of their own, so an unknown one is no error.
    const unknown = form.fill(keys).filter((key) => key !== "lesson");
    if (unknown.length > 0) activity.describe(`Passed over in the link: ${unknown.join(", ")}.`);
    guide.open(keys.get("lesson"));
  });
  // A link that was followed starts afresh.
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  if (keys.size === 0 || arrival?.type !== "navigate") await page.live.restore().catch(activity.complain);
}

start().catch((error) => byId("not-started", HTMLElement).append(` (${messageOf(error)})`));
