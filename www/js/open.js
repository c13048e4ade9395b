// Sorts the files that the user gives into studies, programs, traces and results, and opens each.

import { readText, savedRun } from "antifit";
import * as activity from "./activity.js";
import { ResultQuestion } from "./question.js";
import { assessOpened } from "./run/assess.js";
import { Engine } from "./run/engine.js";

/** @import { Results } from "./results/results.js" */
/** @import { SetupForm } from "./setup/form.js" */
/** @import { Question, Source, Trace } from "./types.js" */

/** A byte more than the limit is enough for the reader to refuse it. */
const TEXT_BYTES = 2 ** 24 + 1;

/** @param {File} file */
async function textOf(file) {
  return { name: file.name, text: readText(file.name, new Uint8Array(await file.slice(0, TEXT_BYTES).arrayBuffer())) };
}

/**
 * A browser adds a number to the name of a second download.
 * @param {string} name
 */
function stem(name) {
  return name.replace(/(\.study)?( ?\(\d+\))?\.(toml|csv(\.gz)?)$/i, "");
}

export class Opener {
  #form;
  #results;
  #question = new ResultQuestion();
  /** One lot at a time, so that a later drop can merge with an earlier one. */
  #queue = Promise.resolve();

  /**
   * @param {SetupForm} form
   * @param {Results} results
   */
  constructor(form, results) {
    this.#form = form;
    this.#results = results;
  }

  /** @param {File[]} files */
  open(files) {
    const work = () => activity.during("Reading…", "cancel", (signal) => this.#open(files, signal));
    this.#queue = this.#queue.then(() => activity.attempt(work));
  }

  /**
   * @param {File[]} files
   * @param {AbortSignal} signal
   */
  async #open(files, signal) {
    const named = (/** @type {RegExp} */ pattern) => files.filter(({ name }) => pattern.test(name));
    const [studyFiles, programs] = [named(/\.toml$/i), named(/\.[cm]?js$/i)];
    await this.#saying(signal, async () => {
      const [studies, program] = [await Promise.all(studyFiles.map(textOf)), programs[0] && (await textOf(programs[0]))];
      const others = files.filter((file) => !studyFiles.includes(file) && !programs.includes(file));
      const traces = await findTraces(others, signal);
      /** @type {Source[]} */
      const sources = others.filter((file) => !traces.some(({ blob }) => blob === file)).map((blob) => ({ name: blob.name, blob }));

      const earlier = this.#results.sources.map(({ setup }) => setup);
      // A study that comes later than its tuples serves them too.
      for (const source of [...sources, ...this.#results.sources]) {
        const isPair = studies.length === 1 && sources.length === 1 && source === sources[0];
        const file = isPair ? studies[0] : studies.find(({ name }) => stem(name) === stem(source.name));
        if (file) source.setup = { file, flags: [], traces, code: program?.text };
      }
      const servesOpenRows = this.#results.sources.some(({ setup }, index) => setup !== earlier[index]);
      if (program) this.#form.openProgram(program.text, studies[0]?.text);
      else if (studies[0] && sources.length === 0) this.#fillForm(studies[0], servesOpenRows);
      traces.forEach((trace) => this.#form.addTrace(trace));
      if (sources.length > 0) return this.#show(this.#results.merging(sources), signal);
      if (servesOpenRows) {
        await this.#results.update(this.#results.sources);
        await this.#showModes(signal);
        return activity.say(`Opened the study ${studies[0].name}, for the rows that are shown.`);
      }
      const what = program ? `program ${program.name}` : studies[0] ? `study ${studies[0].name}` : `trace ${traces[0].name}`;
      activity.say(`Opened the ${what}. Press Run to start the search.`);
    });
  }

  /**
   * @param {{name: string, text: string}} study
   * @param {boolean} servesOpenRows Then it is of use even if it runs a program, which the form refuses.
   */
  #fillForm(study, servesOpenRows) {
    try {
      this.#form.openStudy(study);
    } catch (error) {
      if (!servesOpenRows || !savedRun(study)) throw error;
    }
  }

  /**
   * Says that nothing was opened, if `work` fails or is cancelled.
   * @param {AbortSignal} signal
   * @param {() => Promise<void>} work
   */
  async #saying(signal, work) {
    try {
      await work();
    } catch (error) {
      const rest = this.#results.sources.length > 0 ? ", and the earlier results remain." : ".";
      activity.say(`${signal.aborted ? "Cancelled. " : ""}Nothing was opened${rest}`);
      if (!signal.aborted) throw error;
    }
  }

  /**
   * @param {Source[]} sources
   * @param {AbortSignal} signal
   */
  async #show(sources, signal) {
    const answer = await this.#results.open(sources, { signal, onProgress: activity.advance });
    if (typeof answer !== "string") return this.#ask(sources, answer);
    await this.#showModes(signal);
    activity.say(`${answer} from ${sources.map(({ name }) => name).join(", ")}`);
  }

  /**
   * A hunt's or a risk's rows show their modes, once their study is there too.
   * @param {AbortSignal} signal
   */
  async #showModes(signal) {
    // The rows stay open whatever becomes of this.
    const confirmed = await assessOpened(this.#results.sources, signal).catch((error) => void (signal.aborted || activity.complain(error)));
    if (!confirmed) return;
    this.#results.showCauses(confirmed);
    this.#results.tabs.show("causes");
    await this.#results.refresh();
  }

  /**
   * @param {Source[]} sources
   * @param {Question} question
   */
  #ask(sources, { file, candidates }) {
    activity.say(`${sources[file].name} does not say which column is the result.`);
    this.#question.ask(candidates, (objectives) => {
      const answered = sources.with(file, { ...sources[file], objectives });
      activity.attempt(() => activity.during("Reading…", "cancel", (signal) => this.#saying(signal, () => this.#show(answered, signal))));
    });
  }
}

/**
 * The files that a built-in model can read as one of its traces.
 * @param {File[]} files
 * @param {AbortSignal} signal
 * @returns {Promise<Trace[]>}
 */
async function findTraces(files, signal) {
  const engine = Engine.ofRust(signal);
  try {
    const uses = await Promise.all(files.map((file) => engine.call("useAsTrace", file.name, file)));
    return files.flatMap((blob, index) => (uses[index] ? [{ ...uses[index], name: blob.name, blob }] : []));
  } finally {
    engine.end("its work is done");
  }
}
