// The fields of the form. Which of them there are follows from the values, and only those go into the study.
import { options } from "../options.js";
import { beamGroup, ownLoadsGroup, supportsGroup } from "./beam_fields.js";
import { loadGroups } from "./load_fields.js";
import { criteriaGroup, evidenceGroup, jobGroup, scheduleGroup } from "./question_fields.js";

/**
 * @typedef {Record<string, string>} Values What was typed or chosen, by field. A hidden field keeps its value.
 *
 * @typedef {object} Declaration
 * @property {"number" | "list" | "switch" | "boolean" | "file"} [kind] By default text, or one of the `choices`.
 * @property {Record<string, string>} [choices] The words for each value.
 * @property {string} [initial] The choice that a new form shows.
 * @property {boolean} [required]
 * @property {string} [blank] What the study does without a value.
 * @property {string} [hint]
 * @property {string[]} [suggestions]
 * @property {number} [above] A number must be above this.
 * @property {boolean} [byBasis] Its choices differ, so each design basis remembers its own.
 * @property {boolean} [wide]
 * @property {string} [row] The name of its row, if it has one.
 *
 * @typedef {Declaration & {id: string, label: string, key: string, value: string, slots: string[]}} Field
 * `key` is its path in the study, if it has one. `slots` are its names in the values, of which the first counts.
 *
 * @typedef {{id: string, name: string, fields: Field[], isRemovable: boolean}} Row
 *
 * @typedef {object} Group
 * @property {string} id
 * @property {string} legend
 * @property {string} key A refusal at this path, or below it, belongs to the group.
 * @property {(Field | false)[]} fields
 * @property {Row[]} [rows]
 * @property {Record<string, string>} [adds] The kinds of row that may be added, with the words of their buttons.
 * @property {string} [hint]
 *
 * @typedef {object} Source Where the values come from: the form itself, or a study that is loaded into it.
 * @property {(field: Omit<Field, "value">) => string | undefined} value
 * @property {(group: string) => string[]} rows The ids of a group's rows, such as "point-3".
 *
 * @typedef {object} Form What the groups are built with.
 * @property {(id: string, label: string, key: string, more?: Declaration) => Field} field
 * @property {Source["rows"]} rows
 * @property {string} question It is also the name of the study's section.
 * @property {import("../options.js").Basis} basis
 * @property {string} units
 */

export const QUESTIONS = {
  check: "Does this beam pass?",
  sizing: "What is the smallest section?",
  spacing: "What is the maximum spacing?",
  assessment: "Is this existing beam safe enough?",
  schedule: "Do the beams of a schedule pass?",
};
const BASES = { canada: "Canada", europe: "Europe", us: "United States" };

/** @param {Values} values @returns {Source} */
export function sourceOf(values) {
  return {
    value: ({ slots }) => slots.map((slot) => values[slot]).find((value) => value !== undefined),
    rows: (group) => (values[`${group} rows`] ?? (group === "supports" ? "span-1" : "")).split(" ").filter(Boolean),
  };
}

/** @param {Source} source @returns {Group[]} */
export function groupsFrom(source) {
  let basisName = "";
  /** @type {Form["field"]} */
  function field(id, label, key, more = {}) {
    const declared = { id, label, key, slots: more.byBasis ? [`${id} ${basisName}`, id] : [id], ...more };
    const initial = more.choices && !more.required ? String(more.initial ?? options.defaults[key] ?? "") : "";
    const value = source.value(declared) ?? initial;
    return { ...declared, value: !more.choices || Object.hasOwn(more.choices, value) ? value : initial };
  }

  const question = field("question", "Question", "", { choices: QUESTIONS, initial: "check", wide: true });
  const chosen = field("basis", "Design basis", "basis", { choices: BASES });
  const units = field("units", "Results in", "units", { choices: { si: "SI units", imperial: "feet and inches" } });
  const title = field("title", "Title", "title", { wide: true, blank: String(options.defaults.title) });
  basisName = chosen.value;
  const form = {
    field,
    rows: source.rows,
    question: question.value,
    basis: options.bases[basisName],
    units: units.value,
  };
  const subject = form.question === "schedule"
    ? [scheduleGroup(form), ...loadGroups(form)]
    : [beamGroup(form), supportsGroup(form), ...loadGroups(form), ownLoadsGroup(form)];
  return [
    { id: "study", legend: "Study", key: "title", fields: [question, chosen, units, title] },
    ...subject,
    ...(form.question === "assessment" ? [evidenceGroup(form)] : []),
    criteriaGroup(form),
    jobGroup(form),
  ];
}

/** @param {Values} values */
export function groupsOf(values) {
  return groupsFrom(sourceOf(values));
}

/** Return the ids of the fields that the form shows. @param {Values} values */
export function shownIds(values) {
  return new Set(fieldsOf(groupsOf(values)).map(({ id }) => id));
}

/** Return those of these fields that the form does not show. @param {string[]} ids @param {Values} values */
export function hiddenOf(ids, values) {
  const shown = shownIds(values);
  return ids.filter((id) => !shown.has(id));
}

/** @param {Group[]} groups @returns {Field[]} */
export function fieldsOf(groups) {
  return groups.flatMap(({ rows = [], fields }) => [...rows.flatMap((row) => row.fields), ...fields])
    .filter((field) => field !== false);
}
