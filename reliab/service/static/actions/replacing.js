// Whatever replaces the whole input goes through `replace`, which loses nothing without asking.
import { element, focus } from "../dom.js";
import { copyOf, save, stemOf, textOf } from "../files.js";
import { hasSchedule, valuesOf, valuesOfText } from "../form.js";
import { hiddenOf } from "../form/fields.js";
import { options } from "../options.js";
import { fingerprint, inputOf, isUnsaved, state, update, updateDraft } from "../state.js";
import { copiesOf } from "./editing.js";

/**
 * @typedef {import("../state.js").Tab} Tab
 * @typedef {import("../files.js").DataFile} DataFile
 * @typedef {import("../form/fields.js").Values} Values
 */

/** Record that the draft, as it is now, exists elsewhere too. @param {Tab} tab @param {string} [run] */
function markSaved(tab, run) {
  updateDraft(tab, { origin: { fingerprint: fingerprint(inputOf(tab)), run } });
}

/** Return the hidden fields with text that no run has stored, which these values would keep or drop.
 * @param {Values} next */
function hiddenText(next) {
  const { typed, values } = state.form;
  const hidden = hiddenOf(typed, values);
  const kept = hidden.filter((id) => next[id] === values[id]);
  return { kept, isDropped: kept.length < hidden.length };
}

/** Replace a draft together with its files, and show it. Return whether the user agreed.
 * @param {Tab} tab @param {({values: Values} | {text: string}) & {files: DataFile[]}} content @param {string} [run] */
function replace(tab, content, run) {
  const names = inputOf(tab).files.map(({ name }) => name).join(", ");
  const hidden = "values" in content ? hiddenText(content.values) : null;
  const detail = isUnsaved(tab) ? names && `, with ${names}` : ", in fields that are now hidden";
  const question = `The ${tab} holds input that no run has stored${detail}. Replace it?`;
  if ((isUnsaved(tab) || hidden?.isDropped) && !confirm(question)) return false;
  update({ tab, [tab]: { ...state[tab], ...content, ...(hidden && { typed: hidden.kept }), faults: [], notice: "" } });
  markSaved(tab, run);
  return true;
}

/** @param {string} name */
export function exampleValues(name) {
  const { keys, files } = options.examples[name];
  return valuesOf(keys, Object.keys(files).map((name) => ({ name })));
}

/** Without a name, the draft becomes empty. @param {Tab} tab @param {string} name */
export async function loadExample(tab, name) {
  const { text = "", files: data = {} } = options.examples[name] ?? {};
  const files = await Promise.all(Object.entries(data).map(([file, content]) => copyOf(file, new Blob([content]))));
  replace(tab, tab === "form" ? { values: (name && exampleValues(name)) || {}, files } : { text, files });
}

export function openInEditor() {
  const input = inputOf("form");
  if (fingerprint(input) === fingerprint(inputOf("editor"))) update({ tab: "editor" });
  else if (!replace("editor", input)) return;
  focus("text");
  /** @type {HTMLTextAreaElement} */ (element("text")).setSelectionRange(0, 0);
  element("text").scrollTo(0, 0);
}

/** Open a study, with any data files that were chosen together with it. @param {File[]} chosen */
export async function openStudy(chosen) {
  const studies = chosen.length === 1 ? chosen : chosen.filter(({ name }) => /\.(toml|json)$/i.test(name));
  const [study] = studies;
  if (studies.length !== 1 || /\.(csv|xlsx?|ods|parquet)$/i.test(study.name)) {
    return updateDraft("editor", { notice: "Choose one study file, which ends in .toml. Its data may come with it." });
  }
  if (study.size > options.limits.study_mb * 1e6) {
    return updateDraft("editor", { notice: `${study.name} is above the limit of ${options.limits.study_mb} MB.` });
  }
  const copies = await copiesOf("editor", chosen);
  if (!copies) return;
  const { text, isGuessed } = await textOf(study);
  if (!replace("editor", { text, files: copies.filter(({ name }) => name !== study.name) }) || !isGuessed) return;
  updateDraft("editor", { notice: "This file is not UTF-8, and was read as Western European. Check its accents." });
}

export function saveStudy() {
  const { text, files } = state.editor;
  const title = text.match(/^title\s*=\s*["'](.*?)["']/m)?.[1] ?? "";
  save(new Blob([text]), `${stemOf(title)}.${text.trimStart().startsWith("{") ? "json" : "toml"}`);
  if (!files.length) markSaved("editor");
}

/** Put the input of the run that is shown into the form, or into the editor if that is open or the form cannot hold it.
 * @param {{mayAsk: boolean}} how Without `mayAsk`, a draft that is stored nowhere else is left alone. */
export function loadRunInput({ mayAsk }) {
  if (!state.shown?.input) return;
  const { id, input: { text, files } } = state.shown;
  const values = state.tab === "form" && valuesOfText(text, files);
  if (!mayAsk && (isUnsaved(state.tab) || (!values && isUnsaved("editor")))) return;
  if (!values) return void replace("editor", { text, files }, id);
  // The fields and the file that this study does not show keep what they have.
  const kept = { values: { ...state.form.values, ...values }, files: hasSchedule(values) ? files : state.form.files };
  if (mayAsk || !hiddenText(kept.values).isDropped) replace("form", kept, id);
}
