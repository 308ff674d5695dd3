// The form, drawn from its groups of fields.
import { addRow, editField, removeRow } from "../actions/editing.js";
import { exampleValues } from "../actions/replacing.js";
import { h } from "../dom.js";
import { groupsOf } from "../form/fields.js";
import { options } from "../options.js";
import { button, dataFiles, examplePicker } from "./parts.js";
import { sketchView } from "./sketch.js";

/**
 * @typedef {import("../state.js").State} State
 * @typedef {import("../form/fields.js").Field} Field
 * @typedef {import("../form/fields.js").Group} Group
 * @typedef {import("./parts.js").Change} Change
 */

const EXAMPLES = Object.keys(options.examples).filter(exampleValues);

/** @param {State} state */
export function formView(state) {
  const [study, ...others] = groupsOf(state.form.values).map((group) => groupView(state, group));
  const sketch = state.sketch && sketchView(state.sketch);
  return h("div", { id: "form" }, examplePicker(state, "form", EXAMPLES), study, sketch, others);
}

/** @param {State} state @param {Group} group */
function groupView(state, { id, legend, hint, rows = [], adds, fields }) {
  const faults = state.form.faults.filter(({ group }) => group === id).map(({ text }) => text).join(" ");
  const buttons = Object.entries(adds ?? {}).map(([kind, text]) =>
    button(text, () => addRow(id, kind), { id: `add-${kind}` })
  );
  return h(
    "fieldset",
    { id: `${id}-group` },
    h("legend", {}, legend),
    faults && h("p", { id: `${id}-group-fault`, class: "fault", tabindex: -1 }, faults),
    hint && h("p", { key: "hint", class: "hint" }, hint),
    rows.map((row) => rowView(state, id, row)),
    adds && h("div", { key: "adds", class: "adds" }, buttons),
    h("div", { class: "fields" }, fields.map((field) => field && fieldView(state, field))),
  );
}

/** @param {State} state @param {string} group @param {import("../form/fields.js").Row} row */
function rowView(state, group, { id, name, fields, isRemovable }) {
  const isLoad = fields.length > 1;
  const remove = { "aria-label": `Remove ${name.toLowerCase()}` };
  return h(
    "div",
    { key: id, class: isLoad ? "row load" : "row", role: isLoad && "group", "aria-label": isLoad && name },
    isLoad && h("b", {}, `${name}: ${id.split("-")[0]} load`),
    h("div", { class: "fields" }, fields.map((field) => fieldView(state, field))),
    isRemovable && button("Remove", () => removeRow(group, id), remove),
  );
}

/** @param {State} state @param {Field} field */
function fieldView(state, field) {
  const { id, label, hint, kind } = field;
  const fault = state.form.faults.filter((each) => each.field === id).map(({ text }) => text).join(" ");
  const described = [fault && `${id}-fault`, hint && `${id}-hint`].filter(Boolean).join(" ");
  const props = {
    id,
    "aria-invalid": Boolean(fault),
    "aria-required": Boolean(field.required),
    "aria-describedby": described || undefined,
  };
  return h(
    "div",
    { key: id, class: ["field", kind, field.wide && "wide"].filter(Boolean).join(" ") },
    h("label", { for: id }, label),
    h("div", {}, kind === "file" ? dataFiles(state, "form", props) : controlView(field, props)),
    (fault || hint) &&
      h(
        "div",
        {},
        fault && h("p", { id: `${id}-fault`, class: "fault" }, fault),
        hint && h("p", { id: `${id}-hint`, class: "hint" }, hint),
      ),
  );
}

/** @param {Field} field @param {Record<string, unknown>} props */
function controlView(field, props) {
  const { id, kind, value, choices, required, blank, suggestions } = field;
  if (kind === "switch") {
    const onchange = (/** @type {Change} */ { target }) => editField(field, target.checked ? "on" : "");
    return h("input", { ...props, type: "checkbox", checked: Boolean(value), onchange });
  }
  const oninput = (/** @type {Change} */ { target }) => editField(field, target.value);
  if (choices) {
    const entries = Object.entries({ ...((required || blank) && { "": required ? "Choose…" : blank }), ...choices });
    const listed = entries.map(([value, text]) => h("option", { key: value, value }, text));
    return h("select", { ...props, value, oninput }, listed);
  }
  const list = suggestions && `${id}-list`;
  return [
    h("input", { ...props, value, oninput, list, placeholder: blank, autocomplete: "off", spellcheck: "false" }),
    suggestions && h("datalist", { id: list }, suggestions.map((value) => h("option", { value }))),
  ];
}
