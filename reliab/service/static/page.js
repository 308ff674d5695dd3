// An event calls an action, the action updates the state, and the whole page is drawn again from that state.
import { followSketch } from "./actions/editing.js";
import { refreshRuns, showRun } from "./actions/runs.js";
import { element, patch } from "./dom.js";
import { isUnsaved, state, subscribe, update } from "./state.js";
import { keep, restored } from "./storage.js";
import { pageView } from "./views/page.js";

const LIST_INTERVAL = 3000; // ms
const linked = () => location.hash.slice(1);
const kept = restored();

element("page").replaceChildren();
subscribe(() => {
  patch(element("page"), pageView(state));
  document.title = state.shown?.run ? `${state.shown.run.title} – reliab` : "reliab";
});
subscribe(keep);
subscribe(followSketch);
update(kept ?? {});

addEventListener("hashchange", () => showRun(linked(), { withInput: true }));
addEventListener("beforeunload", (event) => {
  // A reload keeps the input, but a page cannot tell a reload from the closing of its tab.
  if (isUnsaved("form") || isUnsaved("editor")) event.preventDefault();
});
setInterval(() => document.hidden || refreshRuns(), LIST_INTERVAL);
refreshRuns();
if (linked()) showRun(linked(), { withInput: !kept });
