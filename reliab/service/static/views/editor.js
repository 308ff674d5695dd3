// The editor for any study, with its data files.
import { editText } from "../actions/editing.js";
import { openStudy } from "../actions/replacing.js";
import { submit } from "../actions/runs.js";
import { h } from "../dom.js";
import { options } from "../options.js";
import { dataFiles, examplePicker, filePicker } from "./parts.js";

/** @param {import("../state.js").State} state */
export function editorView(state) {
  const area = h("textarea", {
    id: "text",
    value: state.editor.text,
    wrap: "off",
    spellcheck: "false",
    autocapitalize: "off",
    "aria-describedby": "faults",
    oninput: (/** @type {import("./parts.js").Change} */ { target }) => editText(target.value),
    onkeydown(/** @type {KeyboardEvent} */ event) {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) submit();
    },
  });
  return h(
    "div",
    { id: "editor" },
    examplePicker(state, "editor", Object.keys(options.examples)),
    h("label", { for: "open" }, "Or open a study file, together with its data files"),
    filePicker(openStudy, { id: "open", multiple: true }),
    h("label", { for: "text" }, "Study"),
    area,
    h("label", { for: "files" }, "Add data files that the study names"),
    dataFiles(state, "editor", { id: "files", multiple: true }),
  );
}
