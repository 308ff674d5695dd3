// Small parts that several views share.
import { addFiles, removeFile } from "../actions/editing.js";
import { loadExample } from "../actions/replacing.js";
import { h } from "../dom.js";
import { blobOf, save } from "../files.js";
import { options } from "../options.js";
import { updateDraft } from "../state.js";

/**
 * @typedef {import("../state.js").State} State
 * @typedef {import("../state.js").Tab} Tab
 * @typedef {{target: HTMLInputElement}} Change
 */

/** @param {string} text @param {() => unknown} action @param {Record<string, unknown>} props */
export function button(text, action, props = {}) {
  return h("button", { type: "button", onclick: () => void action(), ...props }, text);
}

/** It is emptied after each choice, as the state holds the files, and so that one file can be chosen twice.
 * @param {(files: File[]) => unknown} action @param {Record<string, unknown>} props */
export function filePicker(action, props) {
  /** @param {Change} event */
  function onchange({ target }) {
    const files = [...target.files ?? []];
    target.value = "";
    if (files.length) action(files);
  }
  return h("input", { type: "file", onchange, ...props });
}

/** @param {State} state @param {Tab} tab @param {{id: string} & Record<string, unknown>} props Those of the picker. */
export function dataFiles(state, tab, props) {
  const rows = state[tab].files.map((file) =>
    h(
      "li",
      { key: file.name },
      button(file.name, () => save(blobOf(file), file.name), { class: "link", title: "Download this file" }),
      button("Remove", () => removeFile(tab, file.name, props.id), { "aria-label": `Remove ${file.name}` }),
    )
  );
  return [filePicker((files) => addFiles(tab, files), props), h("ul", { class: "files" }, rows)];
}

/** The arrow keys change a closed list at each step, so a button does the loading.
 * @param {State} state @param {Tab} tab @param {string[]} names */
export function examplePicker(state, tab, names) {
  const { example } = state[tab];
  const onchange = (/** @type {Change} */ { target }) => updateDraft(tab, { example: target.value });
  const chosen = example || names[0];
  return h(
    "div",
    { class: "start" },
    h(
      "label",
      {},
      "Start from an example",
      h(
        "select",
        { id: `${tab}-example`, value: chosen, onchange },
        names.map((name) => h("option", { value: name }, options.examples[name].keys.title)),
      ),
    ),
    button("Load", () => loadExample(tab, chosen)),
    button("Clear", () => loadExample(tab, "")),
  );
}

/** @param {import("../state.js").Run} run */
export function statusOf({ status, error, failed_rows }) {
  if (status === "failed") return { kind: "failed", text: error === "cancelled" ? "Cancelled" : "Stopped by an error" };
  if (status === "done" && failed_rows) return { kind: "failed", text: "Finished, but some results are missing" };
  return { kind: "", text: { queued: "Waiting in the queue", running: "Running", done: "Finished" }[status] };
}

/** @param {import("../state.js").Run} run */
export function timeOf({ created }) {
  return created && new Date(created).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
}
