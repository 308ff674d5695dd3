// The run that is shown: its progress, and then its report or the reason why it has none.
import { loadRunInput } from "../actions/replacing.js";
import { cancelRun, deleteRun, download } from "../actions/runs.js";
import { focus, h } from "../dom.js";
import { valuesOfText } from "../form.js";
import { placed } from "../form/faults.js";
import { located } from "../lines.js";
import { isActive, isCurrent } from "../state.js";
import { button, statusOf, timeOf } from "./parts.js";
import "./report.js";

/**
 * @typedef {import("../state.js").State} State
 * @typedef {import("../state.js").Shown} Shown
 * @typedef {import("../state.js").Run} Run
 */

/** @param {State} state */
export function resultView(state) {
  const { shown } = state;
  const props = { id: "result", tabindex: -1, "aria-label": "Results" };
  if (!shown) {
    return h("section", props, h("p", { id: "empty" }, "Describe a beam, or load an example, and press Run."));
  }
  const { run, report, error } = shown;
  const isStale = Boolean(shown.input) && !isCurrent();
  const head = h(
    "div",
    { class: "head" },
    h("h2", {}, run ? `Run ${run.number}: ${run.title}` : error ? "No results" : "Loading the run"),
    button("Back to the input", () => focus("input", "start"), { class: "link" }),
    run && progressView(run),
    h("div", { id: "stale", role: "status" }, isStale && staleView(state)),
    h("p", { id: "error", class: "fault", role: "alert" }, error),
  );
  return h(
    "section",
    { ...props, class: `shown${isStale ? " stale" : ""}${report ? " printable" : ""}` },
    head,
    run && failureView(state, shown, run),
    run && !isActive(run) && downloadsView(shown, run),
    report && h("report-view", { id: "report", report }),
  );
}

/** @param {Run} run */
function progressView(run) {
  const { kind, text } = statusOf(run);
  return h(
    "div",
    { class: "progress" },
    h("span", { id: "status", class: kind, role: "status" }, text),
    h("span", { class: "hint" }, isActive(run) ? run.stage : timeOf(run)),
    isActive(run) &&
      [h("progress", { value: run.progress, "aria-label": "Progress" }), button("Cancel", () => cancelRun(run))],
  );
}

/** @param {State} state */
function staleView({ tab }) {
  function load() {
    loadRunInput({ mayAsk: true });
    focus(isCurrent() ? "input" : "load-input", "start");
  }
  return [
    h("span", {}, `These results are not for the input that is now in the ${tab}.`),
    button("Load the input of this run", load, { id: "load-input" }),
  ];
}

/** @param {State} state @param {Shown} shown @param {Run} run */
function failureView({ tab }, { input }, run) {
  if (!run.error || run.error === "cancelled") return null;
  const values = tab === "form" && input && valuesOfText(input.text, input.files);
  const faults = run.faults.length ? run.faults : [{ key: "", message: run.error }];
  const messages = faults.map((fault) => values ? placed(fault, values) : located(fault, ""));
  return h("ul", { id: "failure", class: "fault", role: "alert" }, messages.map(({ text }) => h("li", {}, text)));
}

/** @param {Shown} shown @param {Run} run */
function downloadsView({ input, report }, run) {
  const tables = run.tables.map((name) =>
    button(name, () => download(run, `${name}.parquet`, `-${name}.parquet`), { class: "link" })
  );
  return h(
    "div",
    { id: "downloads" },
    report && [
      button("Print", () => print(), { key: "print" }),
      button("Save the report", () => download(run, "report.html", ".html"), { key: "report" }),
      button("Save the workbook", () => download(run, "results.xlsx", ".xlsx"), { key: "workbook" }),
    ],
    input?.name &&
      button("Save its study", () => download(run, `inputs/${input.name}`, input.name.replace("study", ""))),
    button("Delete", () => deleteRun(run), { key: "delete" }),
    tables.length > 0 && h("details", {}, h("summary", {}, "Tables in SI, as Parquet"), h("p", {}, tables)),
  );
}
