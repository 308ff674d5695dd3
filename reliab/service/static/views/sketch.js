// The sketch of the beam: its elevation, to scale along its length, and its section.
import { h } from "../dom.js";

/**
 * @typedef {import("../form/geometry.js").Geometry} Geometry
 * @typedef {import("../form/geometry.js").Load} Load
 * @typedef {(position: number) => number} Scale From a position on the beam to one in the drawing.
 */

const [LEFT, RIGHT, WIDTH, HEIGHT] = [12, 318, 400, 146];
// From the top: the tails of the point loads, the loads per area, the two edges of the beam, and the dimensions.
const [TAIL, AREA, TOP, BOTTOM, DIMENSIONS] = [42, 72, 84, 95, 116];
const [LINE_HEIGHT, LETTER_WIDTH, SECTION] = [13, 6.4, { x: 364, width: 52, height: 92, bottom: 110 }];
const SAME_PLACE = 0.5; // mm

/** @param {Geometry} geometry */
export function sketchView(geometry) {
  const parts = [geometry.overhangs[0], ...geometry.spans, geometry.overhangs[1]];
  const isOverhang = (/** @type {number} */ i) => i === 0 || i === parts.length - 1;
  const isKnown = parts.map(({ size }, i) => size > 0 || (size === 0 && isOverhang(i)));
  // A length that is missing or unreadable is drawn like the others, with a question mark.
  const usual = Math.max(...geometry.spans.map(({ size }) => size > 0 ? size : 1));
  const edges = [0];
  parts.forEach(({ size }, i) => edges.push(edges[i] + (isKnown[i] ? size : usual / (isOverhang(i) ? 4 : 1))));
  const length = edges[parts.length];
  /** @type {Scale} */
  const x = (position) => LEFT + (RIGHT - LEFT) * position / length;
  const isWhole = isKnown.every(Boolean);
  const lengths = parts.map(({ text }, i) => ({
    x: x((edges[i] + edges[i + 1]) / 2),
    texts: [isKnown[i] ? text : "?"],
  }))
    .filter((_, i) => edges[i + 1] > edges[i]);
  const loads = isWhole ? geometry.loads.filter(isDrawable) : [];
  const left = geometry.loads.filter((load) => !loads.includes(load)).map(({ name }) => name);

  const drawing = h(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": describe(geometry) },
    areaLoads(geometry),
    ownLoads(loads, x, length),
    h("rect", { class: isWhole ? "beam" : "beam unknown", x: LEFT, y: TOP, width: RIGHT - LEFT, height: BOTTOM - TOP }),
    edges.slice(1, -1).map((edge) => support(x(edge), geometry.hasBearing)),
    h("path", {
      d: `M${LEFT} ${DIMENSIONS}H${RIGHT}${edges.map((edge) => `M${x(edge)} ${DIMENSIONS - 4}v8`).join("")}`,
    }),
    labels(lengths, [DIMENSIONS + LINE_HEIGHT, DIMENSIONS + 2 * LINE_HEIGHT]),
    section(geometry),
  );
  const caption = left.length > 0 &&
    h("figcaption", { class: "hint" }, `Not drawn, as a value is missing or unclear: load ${left.join(", ")}.`);
  return h("figure", { id: "sketch" }, drawing, caption);
}

/** @param {Geometry} geometry */
function describe({ spans, overhangs, loads }) {
  const sides = ["left", "right"].flatMap((side, i) =>
    overhangs[i].size ? [`${side} overhang ${overhangs[i].text}`] : []
  );
  const lengths = spans.map(({ text, size }) => `span ${size > 0 ? text : "not known"}`);
  return `Sketch of the beam: ${[...lengths, ...sides].join(", ")}. Point and line loads: ${loads.length}.`;
}

/** @param {Load} load */
function isDrawable({ values, from, to }) {
  return values.length > 0 && [from, to, ...values.map(({ size }) => size)].every(Number.isFinite);
}

/** @param {number} x @param {boolean} hasBearing */
function support(x, hasBearing) {
  const top = BOTTOM + (hasBearing ? 3 : 0);
  const plate = hasBearing && h("rect", { class: "plate", x: x - 7, y: BOTTOM, width: 14, height: 3 });
  return h("g", {}, plate, h("path", { class: "support", d: `M${x} ${top}l7 11h-14z` }));
}

/** @param {number} x @param {number} from @param {number} to */
function arrow(x, from, to) {
  const back = Math.sign(from - to) * 5;
  return `M${x} ${from}V${to}m-3 ${back}l3 ${-back}l3 ${back}`;
}

/** @param {Geometry} geometry */
function areaLoads({ areaLoads, hasUplift }) {
  const names = [...areaLoads, ...(hasUplift ? ["wind uplift"] : [])];
  const arrows = Array.from({ length: 17 }, (_, i) => {
    const isUp = hasUplift && (i % 4 === 2 || !areaLoads.length);
    const x = LEFT + (RIGHT - LEFT) * i / 16;
    return isUp ? arrow(x, TOP - 1, AREA + 1) : arrow(x, AREA, TOP - 1);
  });
  return names.length > 0 && h(
    "g",
    { id: "area-loads", class: "area" },
    h("path", { d: `M${LEFT} ${AREA}H${RIGHT}${arrows.join("")}` }),
    h("text", { x: LEFT, y: 11, class: "start" }, `Per area: ${names.join(", ")}`),
  );
}

/** A load that is not on the beam is drawn at the nearest end, and marked.
 * @param {Load[]} loads @param {Scale} x @param {number} length */
function ownLoads(loads, x, length) {
  const sizes = loads.flatMap(({ isPoint, values }) => isPoint ? [] : values.map(({ size }) => Math.abs(size)));
  const height = (/** @type {number} */ size) => (AREA - TAIL - 6) * Math.abs(size) / (Math.max(...sizes) || 1);
  const placed = loads.map((load) => {
    const [from, to] = [load.from, load.to].map((position) => x(Math.min(Math.max(position, 0), length)));
    const [first, last = first] = load.values.map(({ size }) => size);
    const isOff = load.from < -SAME_PLACE || load.to > length + SAME_PLACE || (!load.isPoint && load.from >= load.to);
    const [tail, tip] = [load.isPoint ? TAIL : AREA - Math.max(height(first), height(last)), AREA - 1];
    const peak = Math.abs(first) === Math.abs(last) ? (from + to) / 2 : Math.abs(first) > Math.abs(last) ? from : to;
    const outline = load.isPoint ? "" : `M${from} ${AREA}v${-height(first)}L${to} ${AREA - height(last)}V${AREA}z`;
    const d = outline + (first + last < 0 ? arrow(peak, tip, tail) : arrow(peak, tail, tip));
    const value = isOff ? `load ${load.name} is off the beam` : load.values.map(({ text }) => text).join(" to ");
    const shape = h("path", { class: `${load.isPoint ? "point" : "line"}${isOff ? " off" : ""}`, d });
    return { shape, x: (from + to) / 2, texts: [value, `load ${load.name}`] };
  });
  return h("g", { class: "own" }, placed.map(({ shape }) => shape), labels(placed, [TAIL - 4, TAIL - 4 - LINE_HEIGHT]));
}

/** Put each label on the first of the rows where it is clear of the others. One that fits nowhere is left out.
 * @param {{x: number, texts: string[]}[]} items `texts` are ever shorter. @param {number[]} rows */
function labels(items, rows) {
  /** @type {{text: string, x: number, y: number, half: number}[]} */
  const taken = [];
  for (const item of items) {
    const places = item.texts.flatMap((text) => {
      const half = text.length * LETTER_WIDTH / 2 + 4;
      return rows.map((y) => ({ text, y, half, x: Math.min(Math.max(item.x, half), RIGHT + LEFT - half) }));
    });
    const free = places.find(({ x, y, half }) =>
      half < RIGHT / 2 && taken.every((other) => other.y !== y || Math.abs(other.x - x) >= other.half + half)
    );
    if (free) taken.push(free);
  }
  return taken.map(({ text, x, y }) => h("text", { x, y }, text));
}

/** @param {Geometry} geometry */
function section({ width, depth, laminations }) {
  const isKnown = width.size > 0 && depth.size > 0;
  const ratio = isKnown ? width.size / depth.size : 0.3;
  const height = Math.min(SECTION.height, SECTION.width / ratio);
  const box = { x: SECTION.x - height * ratio / 2, width: height * ratio };
  const layer = height / laminations.length;
  const grades = [...new Set(laminations)];
  const layers = laminations.flatMap((grade, i) => {
    const y = SECTION.bottom - (i + 1) * layer;
    const fill = `hsl(35 55% ${62 + 30 * grades.indexOf(grade) / grades.length}%)`;
    const text = layer >= 8 && h("text", { class: "grade", x: SECTION.x, y: y + layer / 2 + 3 }, grade);
    return [h("rect", { class: "lamination", ...box, y, height: layer, fill }), text];
  });
  const [first, second] = [width, depth].map(({ text, size }) =>
    size > 0 && text.length <= 11 ? text : size > 0 ? "…" : "?"
  );
  return h(
    "g",
    { id: "section" },
    h("rect", { class: isKnown ? "beam" : "beam unknown", ...box, y: SECTION.bottom - height, height }),
    layers,
    h("text", { x: SECTION.x, y: DIMENSIONS + LINE_HEIGHT }, `${first} ×`),
    h("text", { x: SECTION.x, y: DIMENSIONS + 2 * LINE_HEIGHT }, second),
  );
}
