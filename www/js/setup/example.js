// What the editor first shows: a small service that fails in two ways, by overload and by a storm of retries.

import { PROGRAM_NAME } from "../run/downloads.js";

const code = `// Clients that wait too long try again, and the
// servers still do the stale work.
function simulate(given, random) {
  const { load, servers, outage } = given;
  const { timeout, retries } = given;
  const due = [], time = [], waiting = [];
  let queue = 0;
  for (let t = 0; t < 120; t++) {
    // random() is seeded, from 0 up to 1.
    const n = Math.round(load * (0.5 + random()));
    const asks = Array(n).fill(0);
    for (const tries of asks.concat(due[t] ?? [])) {
      const isLate = ++queue / servers > timeout;
      if (isLate && tries < retries)
        (due[t + timeout] ??= []).push(tries + 1);
    }
    const isUp = t < 30 || t >= 30 + outage;
    if (isUp) queue = Math.max(0, queue - servers);
    time.push(t);
    waiting.push(queue);
  }
  // Metrics by name, and any series.
  return { queue, series: { time, waiting } };
}`;

const study = `[metrics]  # below 0, the requirement is broken
margin = "always(waiting < 400)"

[search]
objectives = ["min:margin"]
algorithm = "auto"
budget = 200  # runs

[parameters]  # Risk draws by these chances
load = { distribution = "normal", mean = 15, sd = 1.5 }
servers = { values = [10, 24, 28], nominal = 24, probabilities = [0.002, 0.898, 0.1] }
outage = { values = [0, 12], nominal = 0, probabilities = [0.98, 0.02] }
retries = { values = [0, 3], nominal = 0, probabilities = [0.6, 0.4] }
timeout = { values = [3, 4, 5], nominal = 4, probabilities = [0.3, 0.4, 0.3] }

[simulator]
command = ["node", "${PROGRAM_NAME}"]  # for native-run
timeout = 2  # seconds for one run
`;

export const EXAMPLE = { code, study, isForeign: false };
