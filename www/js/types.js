// The plain objects that pass between the page, its workers and the Rust in web/src.

/** @import { Plotted } from "./results/plot.js" */

/** @typedef {{name: string, blob: Blob, model: string, parameter: string}} Trace A file that a model's parameter names. */

/**
 * @typedef {object} Setup What the form says.
 * @property {{name: string, text?: string}} [file] A study file, or the name of a built-in one.
 * @property {[string, string][]} flags As on the command line, without the dashes.
 * @property {Trace[]} traces
 * @property {string} [code] The user's own model.
 * @property {boolean} [is_only_read] Nothing will be simulated, so a study of a program will do.
 */

/**
 * @typedef {object} ParameterDescription
 * @property {string} name
 * @property {string} group
 * @property {string} values
 * @property {string | null} nominal
 * @property {string} unit
 * @property {string} description
 * @property {string | null} when It is inactive unless this holds.
 * @property {string | null} distribution Or the probabilities of its values.
 * @property {boolean} names_file
 * @property {boolean} is_whole_group It stands for every member of its group.
 */

/**
 * @typedef {object} StudyDescription
 * @property {string} model
 * @property {string} about
 * @property {{name: string}[]} metrics
 * @property {{objectives: string[]} & Record<string, string | number>} settings
 * @property {boolean} seeded Whether the study has a seed of its own.
 * @property {ParameterDescription[]} parameters
 * @property {string[]} rules Its constraints, in words.
 * @property {[string, string][]} computed Each name and expression under `[metrics]`.
 */

/** @typedef {{generation: number, individual: number}} RowId */
/** @typedef {[number, RowId]} RowPlace A row, after its file's position. */

/**
 * @typedef {object} Request Something to do with simulations.
 * @property {"search" | "hunt" | "risk" | "replay" | "explain"} kind
 * @property {Setup} [setup] Without one, the row's columns must show which built-in model it is from.
 * @property {Trace[]} [traces] Those that such a row may need.
 * @property {[string, string][]} [judging] The flags that say what a failure is, and how long to look.
 * @property {{name: string, tuples: string, id: RowId}} [row] A tuple file of the one row to replay or explain.
 * @property {Blob} [earlier] The tuples of the search or hunt that is to be continued.
 * @property {number} [budget] A larger one for the hunt or the search that is continued.
 * @property {{name: string, blob: Blob}[]} [from] Files whose rows a hunt or a search on a budget counts as known.
 * @property {Watching} [watching]
 */

/** @typedef {Pick<Request, "setup" | "traces" | "row">} Origin What it takes to simulate the runs of a result again. */
/** @typedef {number | string} Value */
/** @typedef {{direction: string, metric: string}} Objective */
/** @typedef {{objective: Objective, threshold: number}} Criterion What counts as failure. */
/** @typedef {{settings: [string, Value][], seed: number}} Example A scenario, as its differences from nominal. */

/**
 * @typedef {object} Watching How a run is to be replayed.
 * @property {Example} [example] The run, in place of a row.
 * @property {[string, Value][]} [changes]
 * @property {string[]} [dials] The parameters to have them. With none, the first of the suspects that are not nominal do.
 * @property {string[]} [suspects]
 * @property {Criterion | null} [criterion]
 */

/**
 * @typedef {object} Dial
 * @property {string} name
 * @property {string} description
 * @property {string} unit
 * @property {Value[]} values
 * @property {boolean} is_ordered
 * @property {Value} value
 * @property {Value | null} nominal
 * @property {boolean} is_active
 */

/**
 * @typedef {object} Plan A task that is about to start.
 * @property {string} name What its files are called, without their endings.
 * @property {string} study The resolved study file.
 * @property {string} command The native command that does the same. It is empty if none does.
 * @property {string} resume The native command that continues it.
 * @property {Record<string, string>} units
 * @property {number | null} timeout Seconds that a run of the user's own model may take.
 * @property {number} simulations At most.
 * @property {boolean} overlaps Whether each answer may let more simulations start, as on a budget.
 * @property {number | null} budget That of such a search.
 * @property {number} done The share of them that is behind it.
 * @property {string[]} notes
 * @property {Uint8Array<ArrayBuffer>} header The tuple file's first line.
 */

/** @typedef {{seed: number}} Job It has a built-in model's `values` too, or the `parameters` of the user's own. */
/** @typedef {{status: string, metrics: number[], message: string | null}} Outcome */
/** @typedef {Outcome | {metrics: unknown, series: unknown}} Answer To a job. The second is a reply, as run/harness.js makes it. */
/** @typedef {{rows: (string | number)[][]}} Timeline Names, and then a row for each moment. */
/** @typedef {{topic: string, heading: string, lines: string[], table: string[][]}} Section */

/**
 * @typedef {object} Step What a batch of simulations has led to.
 * @property {number} done The share of the task.
 * @property {string} text
 * @property {Uint8Array<ArrayBuffer>} rows Lines for the tuple file.
 * @property {string} study The study file to keep beside the rows so far.
 */

/**
 * @typedef {object} Findings What a hunt, an explanation or an estimate of risk has found.
 * @property {string} headline
 * @property {string[]} known
 * @property {string[]} unknown
 * @property {string} opening Its summary, as text to paste.
 * @property {Criterion} criterion
 * @property {ModeChart[]} charts Of all of the modes together.
 * @property {Mode[]} modes
 * @property {Section[]} sections
 * @property {ModeChart[]} further_charts
 * @property {string[]} fix The parameters of an explanation's fix.
 * @property {string[]} causes The parameters of every mode that a run has confirmed.
 * @property {boolean} is_over
 * @property {number | null} spent_budget The budget, if a larger one would let it go on.
 */

/** @typedef {{findings: Findings, origin: Origin, kind: Request["kind"]}} Confirmed Findings, and where they came from. */
/** @typedef {Omit<Caption, "topic"> & {drawing: unknown}} ModeChart */
/** @typedef {{card: Card, meanings: [string, string][], boundary: ModeChart | null}} Mode */

/**
 * @typedef {object} Card
 * @property {string} title
 * @property {string} words Its rule as a sentence.
 * @property {string} rule
 * @property {string[]} causes
 * @property {string[]} evidence
 * @property {string[]} doubts
 * @property {[number, string] | null} share Of the risk, and in words.
 * @property {Dots} restoring
 * @property {Example | null} example
 * @property {Section | null} details
 */

/**
 * @typedef {object} Dots Figures along one axis. Places are shares of it.
 * @property {string} caption
 * @property {[number, number] | null} failing
 * @property {{label: string, text: string, fails: boolean, place: number | null, interval: [number, number] | null}[]} dots
 */

/**
 * @typedef {object} Comparison A run simulated again, beside the nominal scenario.
 * @property {{text: string, has_failed: boolean}[]} verdicts The run's, and then the nominal scenario's.
 * @property {string} remark
 * @property {string[]} missed The constraints that make it infeasible.
 * @property {string[]} notes
 * @property {Section[]} sections
 * @property {Timeline[]} timelines The run's, if it has one, and then the nominal scenario's.
 * @property {unknown[]} limits The lines that they must keep to.
 * @property {Dial[]} dials
 * @property {string[]} others The parameters that could have a dial too.
 * @property {number} differences How many of its settings are not nominal.
 */

/**
 * @typedef {object} Source A file of results.
 * @property {string} name
 * @property {Blob} blob
 * @property {string[]} [objectives] The user's answer, if the file does not say.
 * @property {Setup} [setup] What wrote it, if that is known.
 * @property {Setup} [asked] The form's set-up, if this page wrote it.
 */

/** @typedef {{file: number, candidates: string[]}} Question Which column is a file's objective? */
/** @typedef {{column: string, allowed: unknown}} Condition */
/** @typedef {{threshold?: number, high?: number, low?: number, weights?: number[], objective?: string}} AnalysisOptions */
/** @typedef {{column?: string, falling: boolean, page: number}} Order */

/**
 * @typedef {object} Report
 * @property {string} count Such as "100,000 rows".
 * @property {[string, string][]} facts
 * @property {{sentence: string, aside: string, row: RowPlace | null, failure: RowPlace | null, criterion: Criterion | null}} headline
 * @property {Record<string, string | null>} cautions By topic, how an analysis stands to the confirmed causes.
 * @property {string[]} notes
 * @property {string[]} reading_notes
 * @property {string[][]} choices
 * @property {Section[]} leaders
 * @property {Section[]} sections
 * @property {string[]} columns
 * @property {[string[], string[]]} outcomes The results, and the inputs that could be read as results.
 * @property {string[]} leading_columns
 * @property {Plotted[]} usual_plots
 * @property {RowPlace | null} leading_row
 * @property {Record<string, string>} units
 * @property {{
 *   differential: Record<"high" | "low", {cutoff: number}>,
 *   objective: Objective,
 *   front: {objectives: Objective[]} | null,
 *   sweep: unknown,
 *   course?: unknown,
 *   threshold?: number | null,
 * }} analysis The rest is for the charts.
 */

/**
 * @typedef {object} RowView
 * @property {string} count Such as "120 of 800 rows".
 * @property {unknown} parallel
 * @property {{number: number, pages: number, rows: [number, RowId, string[]][]}} page
 */

/** @typedef {{id: string, topic: string, title: string, aid: string, large: boolean, height: number}} Caption */
/** @typedef {[number, number, number, number]} Area Left, top, right and bottom. */
/** @typedef {{area: Area, facts: [string, string][], selects: Condition[], row: RowPlace | null}} Mark */

export {};
