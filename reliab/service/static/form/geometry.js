// What the sketch shows: the study's own keys, with each length and load as the server reads it.
import { draftKeys } from "../form.js";

/**
 * @typedef {{text: string, size: number}} Quantity `size` is in N and mm, and NaN if the text cannot be read.
 * @typedef {{name: string, isPoint: boolean, values: Quantity[], from: number, to: number}} Load
 *
 * @typedef {object} Geometry
 * @property {Quantity[]} spans
 * @property {Quantity[]} overhangs
 * @property {Load[]} loads
 * @property {string[]} areaLoads The names of those that act downwards.
 * @property {boolean} hasUplift
 * @property {boolean} hasBearing
 * @property {Quantity} width
 * @property {Quantity} depth
 * @property {string[]} laminations From the bottom.
 */

/** @type {Map<string, Promise<any>>} */
const answers = new Map();

/** @param {string} kind @param {string} text */
function read(kind, text) {
  const path = `value?${new URLSearchParams({ kind, text })}`;
  if (!answers.has(path)) {
    const answer = fetch(path).then((response) => response.ok ? response.json() : null);
    answers.set(path, answer.catch(() => void answers.delete(path)));
  }
  return answers.get(path);
}

/** @param {string} kind @param {string} text @returns {Promise<Quantity>} */
async function quantity(kind, text = "") {
  return { text, size: (text ? await read(kind, text) : null) ?? NaN };
}

/** @param {string | undefined} text */
const length = (text) => quantity("length", text);

/** @param {import("./keys.js").Keys} load @param {number} i @param {number} total @returns {Promise<Load>} */
async function loadOf({ point, at, line = [], from, to } = {}, i, total) {
  const [start, end, ...values] = await Promise.all([
    length(point ? at : from),
    length(point ? at : to),
    ...(point ? [quantity("force", point)] : Array.from(line, (each) => quantity("line load", each))),
  ]);
  return {
    name: String(i + 1),
    isPoint: Boolean(point),
    values,
    from: point || from ? start.size : 0,
    to: point || to ? end.size : total,
  };
}

/** @param {import("./fields.js").Values} values @param {number} spanCount @returns {Promise<Geometry>} */
export async function geometryOf(values, spanCount) {
  const { beam = {}, loads = {}, units } = draftKeys(values, []).keys;
  const [spans, overhangs, [width, depth], layup] = await Promise.all([
    Promise.all(Array.from({ length: spanCount }, (_, i) => length(beam.spans?.[i]))),
    Promise.all([0, 1].map((side) => length(beam.overhangs?.[side] ?? "0 m"))),
    Promise.all([length(beam.width), length(beam.depth)]),
    beam.stock && beam.layup && read(beam.stock, beam.layup),
  ]);
  const total = [...spans, ...overhangs].reduce((sum, { size }) => sum + size, 0);
  const named = { dead: loads.dead, live: loads.occupancy, snow: loads.snow, wind: loads.wind?.pressure };
  return {
    spans,
    overhangs,
    loads: await Promise.all(Array.from(beam.loads ?? [], (load, i) => loadOf(load, i, total))),
    areaLoads: Object.entries(named).filter(([, given]) => given).map(([name]) => name),
    hasUplift: Boolean(loads.wind?.uplift),
    hasBearing: Boolean(beam.bearing),
    width,
    depth: layup ? { text: layup.depth_text[units], size: layup.depth } : depth,
    laminations: layup?.laminations ?? [],
  };
}
