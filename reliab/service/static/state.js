// The state of the page, and what follows from it. Nothing is ever read back from the elements.
import { formText, hasSchedule } from "./form.js";
import { options } from "./options.js";

/**
 * @typedef {import("./files.js").DataFile} DataFile
 * @typedef {"form" | "editor"} Tab
 * @typedef {{text: string, files: DataFile[]}} Input A study as it is sent.
 * @typedef {{key: string, message: string}} Fault A refusal, as the server words it.
 *
 * @typedef {object} Message A refusal, as the page shows it.
 * @property {string} text
 * @property {string} [field] The field of the form that it is about,
 * @property {string} [group] or its group of fields,
 * @property {number} [line] or the line in the editor, from 1.
 * @property {string} [source] The text of that line, if the line alone is at fault.
 *
 * @typedef {object} Draft What the form and the editor each have. The two share nothing.
 * @property {DataFile[]} files
 * @property {{fingerprint: string, run?: string}} origin The input when it was last loaded or run, and that run.
 * @property {Message[]} faults
 * @property {string} notice
 * @property {string} example The one that is chosen in the list, which is not yet loaded.
 *
 * @typedef {object} Run A study on the server.
 * @property {string} id
 * @property {number} number
 * @property {string} title
 * @property {string} created
 * @property {"queued" | "running" | "done" | "failed"} status
 * @property {string} stage
 * @property {number} progress
 * @property {string | null} error
 * @property {Fault[]} faults
 * @property {string[]} unused_files
 * @property {string[]} tables
 * @property {string} headline
 * @property {number} failed_rows
 *
 * @typedef {object} Shown The run whose results are shown. Its parts arrive one by one.
 * @property {string} id
 * @property {Run} [run]
 * @property {Input & {name: string}} [input]
 * @property {string} [report]
 * @property {string} [error]
 *
 * @typedef {object} State
 * @property {Tab} tab
 * @property {Draft & {values: import("./form/fields.js").Values, typed: string[]}} form
 * `typed` names the fields whose text is the user's own, and has been in no run.
 * @property {Draft & {text: string}} editor
 * @property {import("./form/geometry.js").Geometry | null} sketch
 * @property {boolean} sending
 * @property {Shown | null} shown
 * @property {Run[]} runs
 * @property {string} token
 * @property {"" | "no-token" | "wrong-token" | "offline"} trouble With the connection to the server.
 */

/** @param {string} text @returns {Draft} */
function draftOf(text) {
  return { files: [], origin: { fingerprint: fingerprint({ text, files: [] }) }, faults: [], notice: "", example: "" };
}

const { text } = Object.values(options.examples)[0];
/** @type {Readonly<State>} */
export let state = {
  tab: "form",
  form: { values: {}, typed: [], ...draftOf(formText({}, [])) },
  editor: { text, ...draftOf(text) },
  sketch: null,
  sending: false,
  shown: null,
  runs: [],
  token: "",
  trouble: "",
};
/** @type {(() => void)[]} */
const listeners = [];

/** @param {() => void} listener */
export function subscribe(listener) {
  listeners.push(listener);
}

/** This is the only way in which the state changes. @param {Partial<State>} changes */
export function update(changes) {
  state = { ...state, ...changes };
  for (const listener of listeners) listener();
}

/** @param {Tab} tab @param {Partial<State["form"] & State["editor"]>} changes */
export function updateDraft(tab, changes) {
  update({ [tab]: { ...state[tab], ...changes } });
}

/** Return what Run would send. @param {Tab} tab @returns {Input} */
export function inputOf(tab) {
  if (tab === "editor") return { text: state.editor.text, files: state.editor.files };
  const { values, files } = state.form;
  return { text: formText(values, files), files: hasSchedule(values) ? files : [] };
}

/** Two inputs are the same if their fingerprints are. @param {Input} input */
export function fingerprint({ text, files }) {
  return JSON.stringify([text, files.map(({ name, hash }) => `${name} ${hash}`).sort()]);
}

/** Whether this input exists nowhere else: it is no example, no file and no run that the server still has.
 * @param {Tab} tab */
export function isUnsaved(tab) {
  const { origin } = state[tab];
  const isDeleted = Boolean(origin.run) && !state.runs.some((run) => run.id === origin.run);
  return isDeleted || origin.fingerprint !== fingerprint(inputOf(tab));
}

/** Whether the results that are shown belong to the input that is shown. */
export function isCurrent() {
  const { shown, tab } = state;
  const { origin } = state[tab];
  const own = fingerprint(inputOf(tab));
  if (shown && origin.run === shown.id && origin.fingerprint === own) return true;
  return Boolean(shown?.input && fingerprint(shown.input) === own);
}

/** @param {Run} run */
export function isActive(run) {
  return run.status === "queued" || run.status === "running";
}
