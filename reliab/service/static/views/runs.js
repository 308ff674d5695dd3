// The list of the server's runs, the newest first.
import { goToRun } from "../actions/runs.js";
import { h } from "../dom.js";
import { isActive } from "../state.js";
import { statusOf, timeOf } from "./parts.js";

/** @param {import("../state.js").State} state */
export function runsView({ runs, shown }) {
  const items = runs.map((run) => runView(run.id === shown?.id ? shown.run ?? run : run, run.id === shown?.id));
  return h(
    "section",
    { id: "runs", tabindex: -1, "aria-label": "Runs" },
    h("h2", {}, "Runs"),
    runs.length ? h("ul", {}, items) : h("p", { class: "hint" }, "There are no runs to show."),
  );
}

/** @param {import("../state.js").Run} run @param {boolean} isShown */
function runView(run, isShown) {
  const { kind, text } = statusOf(run);
  /** @param {MouseEvent} event */
  function onclick(event) {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return; // the browser opens it elsewhere
    event.preventDefault();
    goToRun(run.id, { withInput: true });
  }
  return h(
    "li",
    { key: run.id, class: isShown && "shown" },
    h("a", { href: `#${run.id}`, "aria-current": isShown, onclick }, `Run ${run.number}: ${run.title}`),
    h("p", { class: "hint" }, `${timeOf(run)} · `, h("span", { class: kind }, text)),
    isActive(run) ? h("progress", { value: run.progress, "aria-label": "Progress" }) : h("p", {}, run.headline),
  );
}
