// The fields that belong to the question: a schedule, the evidence on an existing beam, and the criteria.
import { options } from "../options.js";
import { asChoices, SELF_WEIGHT } from "./choices.js";

/**
 * @typedef {import("./fields.js").Form} Form
 * @typedef {import("./fields.js").Group} Group
 */

const DAMAGE = { madison: "damage, Madison curve", gerhards: "damage, Gerhards's model" };

/** @param {Form} form @returns {Group} */
export function scheduleGroup({ field, basis }) {
  const blank = "as in the schedule";
  const fields = [
    field("schedule", "Schedule", "schedule.file", {
      kind: "file",
      required: true,
      wide: true,
      hint: "Choose a workbook or a CSV file with a row for each beam, and headers such as beam, grade, width (mm), " +
        "depth (mm), span (m), spacing (m), dead (kPa), live (kPa), use and snow (kPa). The example has one to copy.",
    }),
    field("sheet", "Sheet of the workbook", "schedule.sheet", { blank: "the one with beams" }),
    field("schedule-weight", "Self-weight", "schedule.self_weight", SELF_WEIGHT),
    field("schedule-grade", "Grade for empty cells", "schedule.grade", {
      choices: asChoices(basis.grades),
      blank,
      byBasis: true,
      wide: true,
    }),
    field("schedule-spacing", "Spacing for empty cells", "schedule.spacing", { blank }),
  ];
  return { id: "table", legend: "Schedule of beams", key: "schedule", fields };
}

/** @param {Form} form @returns {Group} */
export function evidenceGroup({ field, basis }) {
  const blank = "none";
  const key = "assessment.measured_deflection";
  const measured = field("measured", "Measured deflection", `${key}.value`, { blank });
  const isMeasured = Boolean(measured.value.trim());
  const fields = [
    field("age", "Age in years", "assessment.age_years", { kind: "number", blank: "not counted" }),
    field("life", "Remaining life in years", "loads.years", { kind: "number", blank: String(basis.years) }),
    field("added", "Added dead load", "assessment.added_dead", { blank }),
    field("proof", "Proof load", "assessment.proof_load", { blank }),
    field("reduced-width", "Remaining width", "assessment.reduced_width", { blank: "the whole width" }),
    field("reduced-depth", "Remaining depth", "assessment.reduced_depth", { blank: "the whole depth" }),
    { ...measured, wide: true, hint: "Give the immediate increase under a known load, without that under dead load." },
    isMeasured && field("test-load", "Load per area that caused it", `${key}.load`, { required: true }),
    isMeasured && field("measured-at", "Position of the measurement", `${key}.at`, { blank: "the largest deflection" }),
  ];
  const hint =
    "Give loads per area. The age counts only if the beam has stood under these loads without decay or change.";
  return { id: "evidence", legend: "Evidence and changes", key, hint, fields };
}

/** @param {Form} form @returns {Group} */
export function criteriaGroup({ field, question, basis }) {
  const { [basis.format]: usual, ...others } = basis.formats;
  const ratio = field("ratio", "Deflection limit", "deflection.span_ratio", {
    kind: "number",
    blank: "the code's limits",
    hint: "Write span/360, or just 360.",
  });
  const sizing = question === "check" &&
    field("size-too", "Find the smallest section too", "sizing", { kind: "switch" });
  const isSized = ["sizing", "schedule"].includes(question) || (sizing && !!sizing.value);
  const fields = [
    Object.keys(others).length > 0 &&
    field("format", "Design format", `${question}.format`, {
      choices: others,
      blank: usual,
      byBasis: true,
      wide: true,
    }),
    field("target", "Target β", `${question}.target_beta`, {
      kind: "number",
      blank: String(basis.target),
      above: options.limits.target,
    }),
    field("duration", "Load duration in β", `${question}.load_duration`, {
      choices: DAMAGE,
      blank: "the code's factor",
    }),
    ratio,
    !!ratio.value.trim() && field("under", "The limit applies to", "deflection.loads", {
      choices: { total: "the total load", variable: "the variable loads" },
    }),
    sizing && { ...sizing, wide: true },
    isSized && field("max-depth", "Largest depth", "sizing.max_depth", { blank: "no limit of your own" }),
  ];
  return { id: "criteria", legend: "Criteria", key: "deflection", fields };
}

/** @param {Form} form @returns {Group} */
export function jobGroup({ field }) {
  const fields = [
    field("project", "Project", "project", { wide: true }),
    field("engineer", "Engineer", "engineer"),
    field("date", "Date", "date"),
  ];
  return { id: "job", legend: "Job block of the report", key: "project", fields };
}
