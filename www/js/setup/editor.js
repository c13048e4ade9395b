// The editor for a model of the user's own. Nothing here runs the code.

import { byId, messageOf, showMessage } from "../dom.js";
import { PROGRAM_NAME } from "../run/downloads.js";
import { withoutHarness } from "../run/simulator.js";

const EXAMPLE_CODE = `// Return metrics by name, and any series. random() is seeded: 0 up to 1.
function simulate({ load, servers, timeout, retries, backoff }, random) {
  // Clients try again when they time out, and servers still do the stale work.
  const due = Array.from({ length: 500 }, () => []);
  const time = [], waiting = [];
  let backlog = 0, asked = 0, served = 0;
  for (let second = 0; second < 300; second++) {
    const fresh = Math.round(2 * load * random());
    asked += fresh;
    for (const tries of [...due[second], ...Array(fresh).fill(0)]) {
      if (++backlog / servers <= timeout) served++;
      else if (tries < retries) due[second + timeout + backoff].push(tries + 1);
    }
    backlog = Math.max(0, backlog - servers);
    time.push(second);
    waiting.push(backlog);
  }
  return { unserved: 1 - served / asked, backlog, series: { time, waiting } };
}`;

const EXAMPLE_STUDY = `[simulator]
command = ["node", "${PROGRAM_NAME}"]  # for native-run
timeout = 2  # seconds for one simulation
record = ["backlog"]

[search]
objectives = ["max:unserved"]
algorithm = "auto"
budget = 200  # runs
threshold = 0.5  # more than this is a failure

[parameters]
load = { min = 10, max = 20, step = 2, nominal = 14 }
servers = { min = 21, max = 27, step = 2, nominal = 23 }
timeout = { min = 1, max = 6, step = 1, nominal = 5 }
retries = { min = 0, max = 5, step = 1, nominal = 0 }
backoff = { values = [0, 5, 20, 60], nominal = 5 }

[metrics]
peak = "max(waiting)"
`;

export class Editor {
  #panel = byId("editor", HTMLElement);
  #code = byId("code", HTMLTextAreaElement);
  #study = byId("own-study", HTMLTextAreaElement);
  #notice = byId("editor-notice", HTMLElement);

  /** @param {() => void} onStudyChange Throws if the study is not valid. */
  constructor(onStudyChange) {
    [this.#code.value, this.#study.value] = [EXAMPLE_CODE, EXAMPLE_STUDY];
    this.#study.addEventListener("input", () => {
      const problem = byId("editor-problem", HTMLElement);
      try {
        onStudyChange();
        problem.textContent = "";
      } catch (error) {
        showMessage(problem, messageOf(error));
      }
    });
    addEventListener("activity", () => byId("stop", HTMLElement).hidden || (this.#notice.hidden = true));
  }

  /** @param {boolean} isOpen */
  set isOpen(isOpen) {
    this.#panel.hidden = !isOpen;
    if (isOpen) byId("welcome", HTMLElement).hidden = true;
  }

  get isOpen() {
    return !this.#panel.hidden;
  }

  /**
   * @param {string} code
   * @param {string | undefined} study
   * @param {boolean} isForeign
   */
  fill(code, study, isForeign) {
    this.#code.value = withoutHarness(code);
    this.#study.value = study ?? this.#study.value;
    this.#notice.hidden = !isForeign;
  }

  contents() {
    return { file: { name: PROGRAM_NAME.replace(".js", ".toml"), text: this.#study.value }, code: this.#code.value };
  }
}
