// From the values of the form to a study, and back. A field that is empty or hidden adds nothing to the study.
import { fieldsOf, groupsFrom, groupsOf, QUESTIONS } from "./form/fields.js";
import { isTable, leavesOf, setAt, stepsOf, valueAt } from "./form/keys.js";
import { readToml, writeToml } from "./form/toml.js";
import { options } from "./options.js";

/**
 * @typedef {import("./form/fields.js").Field} Field
 * @typedef {import("./form/fields.js").Values} Values
 * @typedef {import("./form/keys.js").Keys} Keys
 * @typedef {{name: string}[]} Files
 */

/** Read "3,2" and "L/360" too. What is no number stays text, and is refused. @param {string} text */
export function numberOf(text) {
  const bare = text.trim().replace("−", "-").replace(/^(span|l|1) *\/ *(?=\d{2})/i, "");
  return /^[-+]?(\d{1,9}(\.\d*|,\d{1,2})?|\.\d+)$/.test(bare) ? Number(bare.replace(",", ".")) : text;
}

/** @param {Field} field @param {Files} files @returns {unknown} */
function studyValue({ kind, value }, files) {
  const text = value.trim();
  if (kind === "file") return files[0]?.name;
  if (!text) return undefined;
  if (kind === "list") return text.split(/;|,\s/).map((each) => each.trim()).filter(Boolean);
  if (kind === "number") return numberOf(text);
  if (kind === "boolean") return text === "true";
  return kind === "switch" ? Object.create(null) : text;
}

/** Return the study with its one beam under "beam", and with a list wherever a list is allowed.
 * @param {Values} values @param {Files} files @returns {{keys: Keys, name: string}} */
export function draftKeys(values, files) {
  const fields = fieldsOf(groupsOf(values));
  const shown = Object.fromEntries(fields.map(({ id, value }) => [id, value.trim()]));
  const keys = Object.create(null);
  for (const field of fields.filter(({ key }) => key)) {
    const value = studyValue(field, files);
    if (value !== undefined) setAt(keys, stepsOf(field.key), value);
  }
  if (keys.beam?.overhangs) keys.beam.overhangs = [0, 1].map((side) => keys.beam.overhangs[side] ?? "0 m");
  // These sections ask for the curves of the other limit states, and for the strength that a lay-up has.
  const curves = ["shear", "deflection", ...(shown.material === "layup" ? ["specified_strength"] : [])];
  for (const section of [shown.question, ...(shown.question === "spacing" ? curves : [])]) keys[section] ??= {};
  return { keys, name: shown.name || options.beam_name };
}

/** @param {Values} values */
export function hasSchedule(values) {
  return values.question === "schedule";
}

/** @param {Values} values @param {Files} files */
export function formText(values, files) {
  const { keys: { beam, ...study }, name } = draftKeys(values, files);
  if (!beam) return writeToml(study);
  /** @param {unknown[]} list */
  const filled = (list) => Array.from(list, (each) => each ?? "");
  /** @param {unknown[]} list */
  const short = (list) => list.length === 1 ? list[0] : filled(list);
  const entries = Object.entries(beam).map(([key, value]) => {
    if (key === "spans") return [value.length === 1 ? "span" : key, short(value)];
    if (key !== "loads") return [key, key === "bearing" ? short(value) : value];
    return [key, Array.from(value, (load) => ({ ...load, ...(load?.line && { line: short(load.line) }) }))];
  });
  return writeToml({ ...study, beams: { [name]: Object.fromEntries(entries) } });
}

/** Return a study of one beam in the shape that `draftKeys` gives. @param {Keys} study */
function asDraftKeys({ beams = {}, ...keys }) {
  const [name, ...others] = Object.keys(beams);
  if (name === undefined || others.length) return { keys: others.length ? { ...keys, beams } : keys, name: "" };
  const { span, ...beam } = beams[name];
  if (span) beam.spans = [span, ...(beam.spans ?? [])];
  if (beam.bearing) beam.bearing = [beam.bearing].flat();
  beam.loads &&= [beam.loads].flat().map((load) => ({ ...load, ...(load.line && { line: [load.line].flat() }) }));
  return { keys: /** @type {Keys} */ ({ ...keys, beam }), name };
}

/** Return the values of the fields that have no key of their own. @param {Keys} keys @param {string} name
 * @returns {Record<string, string | undefined>} */
function choicesBehind(keys, name) {
  const { occupancy, snow, wind } = keys.loads ?? {};
  const ground = snow && ["ss", "sk", "pg"].some((key) => key in snow);
  return {
    question: keys.schedule ? "schedule" : Object.keys(QUESTIONS).find((each) => each in keys),
    name: name === options.beam_name ? "" : name,
    material: keys.beam?.layup ? "layup" : "grade",
    use: occupancy ? (snow || wind ? "both" : "floor") : "roof",
    snow: snow ? (snow.site ? "site" : ground ? "ground" : "roof") : "none",
  };
}

/** Return the values that give this study, or null if the form cannot hold all of it.
 * @param {Keys} study @param {Files} files @returns {Values | null} */
export function valuesOf(study, files) {
  const { keys, name } = asDraftKeys(study);
  const choices = choicesBehind(keys, name);
  const { spans = [], loads = [] } = keys.beam ?? {};
  /** @type {Record<string, string[]>} */
  const rows = {
    supports: Array.from(spans, (_, i) => `span-${i + 1}`),
    "own-loads": Array.from(loads, (load, i) => `${"point" in load ? "point" : "line"}-${i + 1}`),
  };
  const groups = groupsFrom({
    rows: (group) => rows[group],
    value({ id, key, kind }) {
      const value = key
        ? valueAt(keys, stepsOf(key)) ?? (kind === "boolean" ? options.defaults[key] : undefined)
        : choices[id];
      if (value === undefined || kind === "file") return undefined;
      return isTable(value) ? "on" : [value].flat().join("; ");
    },
  });
  const values = Object.fromEntries([
    ...groups.flatMap(({ id, rows }) => rows ? [[`${id} rows`, rows.map((row) => row.id).join(" ")]] : []),
    ...fieldsOf(groups).flatMap(({ slots, value }) => slots.map((slot) => [slot, value])),
  ]);
  return contentOf(draftKeys(values, files).keys) === contentOf(keys) ? values : null;
}

/** Return what a study says beyond its defaults, in a fixed order. @param {Keys} keys */
function contentOf(keys) {
  const leaves = leavesOf(keys).filter(([key, value]) => value !== undefined && value !== options.defaults[key]);
  /** @param {string} _ @param {unknown} value */
  const sorted = (_, value) => isTable(value) ? Object.keys(value).sort().map((key) => [key, value[key]]) : value;
  return JSON.stringify(Object.fromEntries(leaves), sorted);
}

/** The same for the text of a study. @param {string} text @param {Files} files */
export function valuesOfText(text, files) {
  const study = readToml(text);
  return study && valuesOf(study, files);
}
