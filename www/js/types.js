// The plain objects that pass between the page, its workers and the Rust in web/src.

/**
 * @typedef {object} Setup What the form says.
 * @property {{name: string, bytes?: Uint8Array} | undefined} file An opened study file, or the name of a built-in one.
 * @property {[string, string][]} flags As on the command line, without the dashes.
 */

/**
 * @typedef {object} ParameterDescription
 * @property {string} name
 * @property {string} group
 * @property {string} values
 * @property {string | null} nominal
 * @property {string} unit
 * @property {string} description
 */

/**
 * @typedef {object} StudyDescription
 * @property {string[]} models
 * @property {string[]} studies The built-in ones.
 * @property {string} model
 * @property {string} about
 * @property {{name: string, description: string}[]} metrics
 * @property {{objectives: string[]} & Record<string, string | number>} settings
 * @property {boolean} seeded Whether the study has a seed of its own.
 * @property {ParameterDescription[]} parameters
 */

/**
 * @typedef {object} Plan A search that is about to start.
 * @property {string} name What its files are called, without their endings.
 * @property {string} study The resolved study file.
 * @property {string} command The native command that gives the same bytes.
 * @property {number} generations
 * @property {string[]} notes
 * @property {Uint8Array<ArrayBuffer>} header The tuple file's first line.
 */

/**
 * @typedef {object} Generation
 * @property {number} number
 * @property {string} best
 * @property {string} mean
 * @property {Uint8Array<ArrayBuffer>} rows
 * @property {string} study The study file to keep beside the rows so far.
 */

/** @typedef {{name: string, blob: Blob}} Source A tuple file. */

/** @typedef {{high?: number, low?: number, weights?: number[]}} AnalysisOptions */

/**
 * @typedef {object} Pair
 * @property {string} parameter
 * @property {string | number} value
 * @property {number} d
 * @property {number} high_share
 * @property {number} low_share
 * @property {boolean} outlier
 */

/** @typedef {{heading: string, pairs: Pair[]}} Leaders */

/**
 * @typedef {object} Report
 * @property {string} count Such as "100,000 rows".
 * @property {{facts: [string, string][], choices: string[][], sweep: string[][], leaders: Leaders[], notes: string[]}} findings
 * @property {{differential: Record<"high" | "low", {cutoff: number}>, front: {objectives: {metric: string}[]} | null}} analysis
 *   The rest is for the charts.
 */

export {};
