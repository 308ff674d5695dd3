// The whole page: the input, the results of one run, and the list of runs.
import { selectLine } from "../actions/editing.js";
import { openInEditor, saveStudy } from "../actions/replacing.js";
import { refreshRuns, submit } from "../actions/runs.js";
import { focus, h } from "../dom.js";
import { options } from "../options.js";
import { TROUBLES } from "../server.js";
import { update } from "../state.js";
import { editorView } from "./editor.js";
import { formView } from "./form.js";
import { button } from "./parts.js";
import { resultView } from "./result.js";
import { runsView } from "./runs.js";

/** @typedef {import("../state.js").State} State */

const TABS = /** @type {const} */ ([["form", "Form"], ["editor", "Editor"]]);

/** @param {State} state */
export function pageView(state) {
  const links = h(
    "nav",
    { "aria-label": "Parts of the page" },
    button("Results", () => focus("result", "start"), { class: "link" }),
    button("Runs", () => focus("runs", "start"), { class: "link" }),
  );
  return [
    h("header", {}, h("h1", {}, "reliab"), h("p", {}, "How safe is a glulam beam?"), links),
    connectionView(state),
    h("main", { class: state.tab }, inputView(state), resultView(state), runsView(state)),
  ];
}

/** @param {State} state */
function connectionView({ token, trouble }) {
  const isOfToken = trouble.endsWith("token");
  const field = h("input", {
    id: "token",
    type: "password",
    value: token,
    autocomplete: "off",
    "aria-invalid": isOfToken,
    "aria-describedby": "trouble",
    oninput: (/** @type {import("./parts.js").Change} */ { target }) => update({ token: target.value, trouble: "" }),
    onchange: refreshRuns,
  });
  return h(
    "div",
    { id: "connection" },
    (options.needs_token || isOfToken || token) && h("label", {}, "Token of this server", field),
    h("p", { id: "trouble", class: "fault", role: "alert", tabindex: -1 }, trouble && TROUBLES[trouble]),
  );
}

/** @param {State} state */
function inputView(state) {
  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    submit();
  }
  const tabs = TABS.map(([tab, name]) =>
    button(name, () => update({ tab }), { id: `tab-${tab}`, "aria-pressed": String(state.tab === tab) })
  );
  return h(
    "form",
    { id: "input", novalidate: true, tabindex: -1, "aria-label": "Input", onsubmit },
    h("div", { class: "tabs" }, tabs),
    state.tab === "form" ? formView(state) : editorView(state),
    actionsView(state),
  );
}

/** Run stays enabled while a study is sent, as a disabled button would lose the focus. @param {State} state */
function actionsView(state) {
  const { faults, notice } = state[state.tab];
  const beside = faults.filter(({ field, group }) => field || group).length;
  const messages = faults.filter(({ field, group }) => !field && !group).map(({ text, line }) =>
    h("li", {}, !!line && [button(`Line ${line}`, () => selectLine(line), { class: "link" }), ": "], text)
  );
  const count = `Correct the ${beside > 1 ? `${beside} marked entries` : "marked entry"}, and run again.`;
  return h(
    "div",
    { class: "actions" },
    h("ul", { id: "faults", class: "fault", role: "alert", tabindex: -1 }, messages, beside > 0 && h("li", {}, count)),
    h("p", { id: "notice", role: "status" }, state.sending ? "The server is checking the input." : notice),
    h("button", { id: "run", class: "main", "aria-disabled": String(state.sending) }, "Run"),
    state.tab === "form"
      ? button("Open in the editor", openInEditor, { key: "open" })
      : button("Save the study", saveStudy, { key: "save" }),
  );
}
