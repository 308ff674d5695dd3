// The fields of the loads per area.
import { options } from "../options.js";
import { asChoices } from "./choices.js";

/** @typedef {import("./fields.js").Form} Form */

const USES = { roof: "a roof", floor: "a floor", both: "a roof that is also a floor" };
/** @type {Record<string, string>} */
const GROUND = { ss: "Ground snow load Ss", sk: "Ground snow load sk", pg: "50-year ground snow load pg" };

/** @param {Form} form @returns {import("./fields.js").Group[]} */
export function loadGroups(form) {
  const { field, question } = form;
  const isSchedule = question === "schedule";
  const use = !isSchedule && field("use", "The beam carries", "", { choices: USES, required: true });
  /** @param {string} part */
  const carries = (part) => !use || [part, "both"].includes(use.value);
  const ofEachRow = "A beam whose cell is empty takes the load that is given here. In the schedule, write 0 for a " +
    "load that a beam does not carry, such as the snow on a floor.";
  const loads = {
    id: "loads",
    legend: isSchedule ? "Loads for empty cells" : "Loads per area",
    key: "loads",
    hint: isSchedule ? ofEachRow : "Give nominal values, without load factors.",
    fields: [
      ...spacingFields(form),
      field("dead", "Dead load", "loads.dead.nominal", { required: !isSchedule, blank: isSchedule ? "none" : "" }),
      use && { ...use, wide: true },
      ...(carries("floor") ? occupancyFields(form, !isSchedule) : []),
      ...(carries("roof") ? snowFields(form, !isSchedule) : []),
    ],
  };
  return carries("roof") ? [loads, windGroup(form)] : [loads];
}

/** @param {Form} form */
function spacingFields({ field, question }) {
  if (question === "schedule") return [];
  if (question !== "spacing") return [field("spacing", "Spacing", `${question}.spacing`, { required: true })];
  return [
    field("spacing-from", "Smallest spacing to show", "spacing.values.from", { required: true }),
    field("spacing-to", "Largest spacing to show", "spacing.values.to", { required: true }),
  ];
}

/** @param {Form} form @param {boolean} required */
function occupancyFields({ field, basis, units }, required) {
  const choices = asChoices(Object.keys(basis.occupancies));
  const model = field("occupancy", "Occupancy", "loads.occupancy.model", { choices, required, blank: "none" });
  const blank = model.value && `the code's ${basis.occupancies[model.value][units]}`;
  return [model, (required || !!model.value) && field("live", "Live load", "loads.occupancy.nominal", { blank })];
}

/** Canada's model of snow needs a place or a ground load for its scatter, so a roof load alone will not do there.
 * @param {Form} form @param {boolean} required */
function snowFields({ field, basis }, required) {
  const hasPlaces = basis.snow === "ss";
  const choices = {
    ...(hasPlaces && { site: "at a place" }),
    ground: "from the ground load",
    ...(!hasPlaces && { roof: "from the roof load" }),
    ...(required && { none: "none" }),
  };
  const snow = field("snow", "Snow", "", { choices, required, blank: "none", byBasis: true });
  const { value } = snow;
  const isOnly = value === "roof";
  return [
    snow,
    value === "site" && field("site", "Place", "loads.snow.site", { required: true, suggestions: options.sites }),
    value === "ground" && field(basis.snow, GROUND[basis.snow], `loads.snow.${basis.snow}`, { required: true }),
    value === "ground" && hasPlaces && field("sr", "Rain load Sr", "loads.snow.sr", { required: true }),
    !["", "none"].includes(value) && field("roof-snow", "Roof snow load", "loads.snow.nominal", {
      required: isOnly,
      blank: isOnly ? "" : "the code's, for a flat roof",
    }),
  ];
}

/** @param {Form} form */
function windGroup({ field }) {
  const fields = [
    field("pressure", "Wind pressure, downwards", "loads.wind.pressure", { blank: "none" }),
    field("uplift", "Wind uplift", "loads.wind.uplift", { blank: "none" }),
  ];
  const hint = "Give the net pressures from your own calculation by the code, both as positive values.";
  return { id: "wind", legend: "Wind", key: "loads.wind", hint, fields };
}
