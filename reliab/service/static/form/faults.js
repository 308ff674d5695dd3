// What is wrong with the form, said beside the field and in the words of its label.
import { numberOf } from "../form.js";
import { options } from "../options.js";
import { capitalised } from "../text.js";
import { fieldsOf, groupsOf } from "./fields.js";

/**
 * @typedef {import("./fields.js").Field} Field
 * @typedef {import("./fields.js").Group} Group
 * @typedef {import("./fields.js").Values} Values
 * @typedef {import("../state.js").Message} Message
 */

// A key between backticks, a section between brackets, or any word with an underscore. Quotes hold the user's own text.
const KEY = /"[^"]*"|(?<!\w)'[^']*'|`([^`]+)`|(?<!\w)\[([a-z_]+)\]|\b([a-z]+(?:_[a-z]+)+)\b/g;

/** @param {Field} field */
function nameOf({ row, label }) {
  return row ? `${row}, ${label.toLowerCase()}` : label;
}

/** Return the faults that need no server: an empty field that must have a value, and a number that is none.
 * @param {Values} values @param {unknown[]} files @returns {Message[]} */
export function ownFaults(values, files) {
  return fieldsOf(groupsOf(values)).flatMap((field) => {
    const text = faultOf(field, field.kind === "file" ? files.length > 0 : Boolean(field.value.trim()));
    return text ? [{ field: field.id, text: `${nameOf(field)}: ${text}` }] : [];
  });
}

/** @param {Field} field @param {boolean} isGiven */
function faultOf({ kind, choices, required, value, above }, isGiven) {
  if (!isGiven) return required && (kind === "file" ? "choose a file." : choices ? "choose one." : "give a value.");
  if (kind !== "number") return "";
  const number = numberOf(value);
  if (typeof number !== "number") return `"${value.trim()}" is not a number. Give one without a unit.`;
  return above !== undefined && number <= above && `${number} is too low. Give a value above ${above}.`;
}

/** @param {string} inner @param {string} outer */
function isWithin(inner, outer) {
  return inner === outer || inner.startsWith(`${outer}.`) || inner.startsWith(`${outer}[`);
}

/** Return a refusal of the server as a message of the form.
 * @param {import("../state.js").Fault} fault @param {Values} values @returns {Message} */
export function placed(fault, values) {
  const groups = groupsOf(values);
  const fields = fieldsOf(groups).filter(({ key }) => key);
  const beam = `beams.${values.name?.trim() || options.beam_name}`;
  const own = isWithin(fault.key, beam) ? `beam${fault.key.slice(beam.length)}` : fault.key;
  const key = own === "beam.span" ? "beam.spans[1]" : own;
  const message = reworded(fault.message, groups, fields);
  const isGroup = groups.some((group) => group.key === key) || !key.includes(".");
  const field = fields.find((each) => each.kind !== "switch" && isWithin(key, each.key)) ??
    (isGroup ? undefined : fields.find((each) => isWithin(each.key, key) && each.value.trim() && !each.choices));
  if (field) {
    const ownKey = `${field.key.split(".").at(-1)} `; // as in "ss must be positive"
    return {
      field: field.id,
      text: joined(nameOf(field), message.slice(message.startsWith(ownKey) ? ownKey.length : 0)),
    };
  }
  const group = groups.findLast((each) => isWithin(key, each.key));
  if (group) {
    return {
      group: group.id,
      text: joined(capitalised(key.match(/\.(load \d+)$/)?.[1] ?? group.legend), message),
    };
  }
  return { text: capitalised(message) };
}

/** Some messages go on from their key, as in "is missing". @param {string} name @param {string} message */
function joined(name, message) {
  return `${name}${/^(is|must|needs|does|has) /.test(message) ? "" : ":"} ${message}`;
}

/** @param {string} message @param {Group[]} groups @param {Field[]} fields */
function reworded(message, groups, fields) {
  const formats = Object.assign({}, ...Object.values(options.bases).map((basis) => basis.formats));
  // Keys in round brackets are for a study file, and the sentence is whole without them.
  return message.replace(/ \(`[^)]*\)/g, "").replace(KEY, (whole, marked, section, bare) => {
    const name = marked ?? section ?? bare;
    if (!name) return Object.hasOwn(formats, whole.slice(1, -1)) ? formats[whole.slice(1, -1)] : whole;
    const field = fields.find(({ key }) => key.replace(/\[\d+\]$/, "").endsWith(`.${name}`));
    const label = section ? groups.find(({ key }) => key === name)?.legend : field?.label;
    return label ? `“${label}”` : bare ?? name.replaceAll("_", " ");
  });
}
