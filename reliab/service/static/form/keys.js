// The keys of a study, by their paths. As in the server's refusals, "beam.spans[2]" is the second span.

/** @typedef {Record<string, any>} Keys */

/** @param {string} path @returns {(string | number)[]} */
export function stepsOf(path) {
  return (path.match(/[^.[\]]+|\[\d+\]/g) ?? []).map((step) => step[0] === "[" ? Number(step.slice(1, -1)) - 1 : step);
}

/** @param {Keys} keys @param {(string | number)[]} steps @returns {any} */
export function valueAt(keys, steps) {
  return steps.reduce((table, step) => table?.[step], /** @type {any} */ (keys));
}

/** Return the table at these steps, and make it if need be. @param {Keys} keys @param {(string | number)[]} steps
 * @param {string | number} next The step after them, which says whether it is a list. @returns {any} */
export function tableAt(keys, steps, next = "") {
  return steps.reduce(
    (table, step, i) => table[step] ??= typeof (steps[i + 1] ?? next) === "number" ? [] : Object.create(null),
    /** @type {any} */ (keys),
  );
}

/** @param {Keys} keys @param {(string | number)[]} steps @param {unknown} value */
export function setAt(keys, steps, value) {
  const last = steps[steps.length - 1];
  tableAt(keys, steps.slice(0, -1), last)[last] = value;
}

/** @param {unknown} value @returns {value is Keys} */
export function isTable(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Return each value with its dotted path. An empty table counts as a value.
 * @param {Keys} keys @returns {[string, unknown][]} */
export function leavesOf(keys) {
  return Object.entries(keys).flatMap(([key, value]) => {
    /** @type {[string, unknown][]} */
    const inner = (isTable(value) ? leavesOf(value) : []).map(([path, leaf]) => [`${key}.${path}`, leaf]);
    return inner.length ? inner : [[key, value]];
  });
}
