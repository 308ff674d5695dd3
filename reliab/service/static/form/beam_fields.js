// The fields of one beam. Their keys begin with "beam", which stands for [beams.NAME].
import { options } from "../options.js";
import { asChoices, SELF_WEIGHT } from "./choices.js";

/**
 * @typedef {import("./fields.js").Form} Form
 * @typedef {import("./fields.js").Group} Group
 */

const KINDS_OF_LOAD = { dead: "dead", occupancy: "occupancy (live)", snow: "snow", wind: "wind" };

/** @param {Form} form @returns {Group} */
export function beamGroup({ field, question, basis }) {
  const isSized = question === "sizing"; // a lay-up fixes its own depth, so it cannot be sized
  const choices = { grade: "a listed grade", layup: "a simulated lay-up" };
  const material = !isSized && field("material", "Made of", "", { choices, initial: "grade" });
  const isLayup = material && material.value === "layup";
  const stock = isLayup &&
    field("stock", "Stock", "beam.stock", {
      choices: asChoices(Object.keys(options.stocks)),
      required: true,
      wide: true,
    });
  const grades = stock && stock.value ? ` Its grades are ${options.stocks[stock.value].join(", ")}.` : "";
  const fields = [
    field("name", "Name of the beam", "", { blank: options.beam_name }),
    material,
    stock ||
    field("grade", "Grade", "beam.grade", {
      choices: asChoices(basis.grades),
      required: true,
      byBasis: true,
      wide: true,
    }),
    isLayup && field("layup", "Lay-up, from the bottom", "beam.layup", {
      required: true,
      wide: true,
      hint: `Write it as in T1 C 4*D C Cc, where 4*D is four laminations of grade D.${grades}`,
    }),
    field("width", "Width", "beam.width", { required: !isSized, blank: isSized ? "any standard width" : "" }),
    !isLayup && !isSized && field("depth", "Depth", "beam.depth", { required: true }),
    field("self-weight", "Self-weight", "beam.self_weight", SELF_WEIGHT),
    field("service", "Service condition", "beam.service", { choices: asChoices(["dry", "wet"]) }),
  ];
  const hint = "Give each value with its unit, such as 130 mm, 26 ft or 5\u00a01/8\u00a0in.";
  return { id: "beam", legend: "Beam", key: "beam", hint, fields };
}

/** @param {Form} form @returns {Group} */
export function supportsGroup({ field, rows }) {
  const ids = rows("supports");
  return {
    id: "supports",
    legend: "Spans and supports",
    key: "beam.spans",
    rows: ids.map((id, i) => {
      const name = ids.length > 1 ? `Span ${i + 1}` : "Span";
      const fields = [field(id, name, `beam.spans[${i + 1}]`, { required: true })];
      return { id, name, fields, isRemovable: ids.length > 1 };
    }),
    adds: ids.length < options.limits.spans ? { span: "Add a span" } : {},
    fields: [
      field("left", "Left overhang", "beam.overhangs[1]", { blank: "none" }),
      field("right", "Right overhang", "beam.overhangs[2]", { blank: "none" }),
      field("top", "Unbraced length of the top edge", "beam.unbraced_length", { blank: "fully braced" }),
      field("bottom", "Unbraced length of the bottom edge", "beam.unbraced_length_bottom", {
        blank: "support to support",
      }),
      field("bearing", "Bearing length", "beam.bearing", {
        kind: "list",
        blank: "not checked",
        wide: true,
        hint: "Give one for all supports, or one for each, with semicolons between them.",
      }),
    ],
  };
}

/** @param {Form} form @returns {Group} */
export function ownLoadsGroup({ field, rows }) {
  const ids = rows("own-loads");
  return {
    id: "own-loads",
    legend: "Point and line loads",
    key: "beam.loads",
    hint: "Give nominal values. Positions are from the left end of the beam, which is the tip of any overhang. A " +
      "negative load acts upwards.",
    rows: ids.map((id, i) => {
      const name = `Load ${i + 1}`;
      /** @type {Form["field"]} */
      const own = (part, label, key, more) =>
        field(`${id}-${part}`, label, `beam.loads[${i + 1}].${key}`, { ...more, row: name });
      const size = id.startsWith("point")
        ? [own("force", "Force", "point", { required: true }), own("at", "Position", "at", { required: true })]
        : [
          own("first", "Value at start", "line[1]", { required: true }),
          own("last", "Value at end", "line[2]", { blank: "the same" }),
          own("from", "From", "from", { blank: "left end" }),
          own("to", "To", "to", { blank: "right end" }),
        ];
      const kind = own("kind", "Kind", "load", { choices: KINDS_OF_LOAD, required: true });
      return { id, name, fields: [kind, ...size], isRemovable: true };
    }),
    adds: ids.length < options.limits.loads ? { point: "Add a point load", line: "Add a line load" } : {},
    fields: [],
  };
}
