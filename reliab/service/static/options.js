// All that the page knows of grades, places, defaults and limits comes from the server.

/**
 * @typedef {object} Basis
 * @property {number} target
 * @property {number} years
 * @property {string} format
 * @property {Record<string, string>} formats
 * @property {string[]} grades
 * @property {string} snow The key of its ground snow load.
 * @property {Record<string, Record<string, string>>} occupancies The nominal load of each, in both systems of units.
 *
 * @typedef {object} Options
 * @property {Record<string, unknown>} defaults What a study takes for a key that it lacks.
 * @property {string} beam_name
 * @property {{spans: number, loads: number, target: number, study_mb: number}} limits
 * @property {Record<string, Basis>} bases
 * @property {Record<string, string[]>} stocks
 * @property {string[]} sites
 * @property {Record<string, {text: string, keys: Record<string, any>, files: Record<string, string>}>} examples
 * @property {boolean} needs_token
 * @property {number} max_upload_mb
 */

/** @type {Options} */
export const options = await (await fetch("options.json")).json();
