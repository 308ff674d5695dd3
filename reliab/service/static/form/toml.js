// The part of TOML that the form writes: headers, dotted keys, and values that JSON and TOML spell alike.
import { isTable, leavesOf, setAt, tableAt, valueAt } from "./keys.js";

/** @typedef {import("./keys.js").Keys} Keys */

const STEP = /"(?:[^"\\]|\\.)*"|[\w-]+/g;

/** @param {unknown} value @returns {string} */
function literal(value) {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  return JSON.stringify(value).replaceAll("\x7f", "\\u007f");
}

/** @param {string} header @param {Keys} table @returns {string[]} */
function section(header, table) {
  const name = header.replace(/^\[+|\]+$/g, "");
  const lines = [header].filter(Boolean);
  const lists = [];
  for (const [path, value] of leavesOf(table)) {
    if (Array.isArray(value) && isTable(value[0])) {
      lists.push(...value.flatMap((row) => section(`[[${name}.${path}]]`, row)));
    } else lines.push(`${path} = ${literal(value)}`);
  }
  return [lines.join("\n"), ...lists];
}

/** @param {Keys} study */
export function writeToml({ title, beams = {}, loads, ...others }) {
  const entries = Object.entries({ title, loads, ...others }).filter(([, value]) => value !== undefined);
  const sections = [
    section("", Object.fromEntries(entries.filter(([, value]) => !isTable(value)))),
    ...Object.keys(beams).map((name) =>
      section(`[beams.${/^[\w-]+$/.test(name) ? name : literal(name)}]`, beams[name])
    ),
    ...entries.filter(([, value]) => isTable(value)).map(([name, table]) => section(`[${name}]`, table)),
  ];
  return `${sections.flat().join("\n\n")}\n`;
}

/** Return the keys of a study in that part of TOML. For any other, even one with a comment, return null.
 * @param {string} text @returns {Keys | null} */
export function readToml(text) {
  const study = Object.create(null);
  let table = study;
  /** @param {string} path */
  const steps = (path) => (path.match(STEP) ?? []).map((step) => step[0] === '"' ? JSON.parse(step) : step);
  try {
    for (const line of text.split("\n").filter(Boolean)) {
      const [, brackets, header, key, value] = line.match(/^(?:(\[\[?)(.+?)\]\]?|([\w.]+) = (.+))$/s) ?? [];
      if (key) setAt(table, steps(key), JSON.parse(value));
      else if (!header) return null;
      else if (brackets === "[") table = tableAt(study, steps(header));
      else table = tableAt(study, [...steps(header), valueAt(study, steps(header))?.length ?? 0]);
    }
    return study;
  } catch {
    return null;
  }
}
