// Changes to a part of the input: a field, a row, the text, a data file.
import { element, focus } from "../dom.js";
import { copyOf } from "../files.js";
import { hasSchedule } from "../form.js";
import { shownIds, sourceOf } from "../form/fields.js";
import { geometryOf } from "../form/geometry.js";
import { stillValid } from "../lines.js";
import { options } from "../options.js";
import { state, update, updateDraft } from "../state.js";

/**
 * @typedef {import("../state.js").Tab} Tab
 * @typedef {import("../form/fields.js").Values} Values
 */

/** A message about one field stays until that field changes. Any other may no longer hold, and goes at once.
 * @param {Values} changes */
function changeValues(changes, typed = state.form.typed) {
  const values = { ...state.form.values, ...changes };
  const shown = shownIds(values);
  const faults = state.form.faults.filter(({ field }) => field && shown.has(field) && !(field in changes));
  updateDraft("form", { values, typed, faults, notice: "" });
}

/** @param {import("../form/fields.js").Field} field @param {string} value */
export function editField({ id, slots, choices, kind }, value) {
  const others = state.form.typed.filter((each) => each !== id);
  const isTyped = !choices && kind !== "switch" && value.trim();
  changeValues(Object.fromEntries(slots.map((slot) => [slot, value])), isTyped ? [...others, id] : others);
}

/** @param {string} group @param {string} kind */
export function addRow(group, kind) {
  const { values } = state.form;
  const rows = sourceOf(values).rows(group);
  // A new row must not take over the values of one that was removed.
  const taken = [...rows, ...Object.keys(values)].map((name) => Number(name.match(/-(\d+)/)?.[1] ?? 0));
  const id = `${kind}-${Math.max(0, ...taken) + 1}`;
  changeValues({ [`${group} rows`]: [...rows, id].join(" ") });
  focus(kind === "span" ? id : `${id}-kind`);
}

/** The later rows get other numbers, so the messages about them go too. @param {string} group @param {string} id */
export function removeRow(group, id) {
  updateDraft("form", { faults: [], typed: state.form.typed.filter((each) => !`${each}-`.startsWith(`${id}-`)) });
  changeValues({ [`${group} rows`]: sourceOf(state.form.values).rows(group).filter((row) => row !== id).join(" ") });
  focus(`add-${id.split("-")[0]}`);
}

/** @param {string} text */
export function editText(text) {
  updateDraft("editor", { text, faults: stillValid(state.editor.faults, text), notice: "" });
}

/** @param {number} line */
export function selectLine(line) {
  const area = /** @type {HTMLTextAreaElement} */ (element("text"));
  const lines = state.editor.text.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
  focus("text");
  area.setSelectionRange(start, start + (lines[line - 1] ?? "").length);
  area.scrollTop = (line - 5) * area.scrollHeight / lines.length;
}

/** Return copies of the chosen files, or null with a message. @param {Tab} tab @param {File[]} chosen */
export async function copiesOf(tab, chosen) {
  let notice = `The files are above this server's limit of ${options.max_upload_mb} MB, so they were not added.`;
  if (chosen.reduce((sum, file) => sum + file.size, 0) <= options.max_upload_mb * 1e6) {
    try {
      return await Promise.all(chosen.map((file) => copyOf(file.name, file)));
    } catch {
      notice = "A file could not be read, so none was added. Close any program that has it open, and try again.";
    }
  }
  updateDraft(tab, { notice });
  return null;
}

/** The form has one file. In the editor, a file replaces only one of its name. @param {Tab} tab @param {File[]} chosen */
export async function addFiles(tab, chosen) {
  const added = await copiesOf(tab, chosen);
  if (!added) return;
  const others = state[tab].files.filter(({ name }) => tab === "editor" && !added.some((file) => file.name === name));
  updateDraft(tab, { files: [...others, ...added], faults: [], notice: "" });
}

/** @param {Tab} tab @param {string} name @param {string} next The element that gets the focus. */
export function removeFile(tab, name, next) {
  updateDraft(tab, { files: state[tab].files.filter((file) => file.name !== name), faults: [], notice: "" });
  focus(next);
}

/** @type {Values | undefined} */
let sketched;

export async function followSketch() {
  const { values } = state.form;
  if (values === sketched) return;
  sketched = values;
  const sketch = hasSchedule(values) ? null : await geometryOf(values, sourceOf(values).rows("supports").length);
  if (values === sketched) update({ sketch });
}
