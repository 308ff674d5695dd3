// What the user does with runs: start, show, download, cancel and delete.
import { focus } from "../dom.js";
import { blobOf, copyOf, isOutdated, save, stemOf, textOf } from "../files.js";
import { fieldsOf, groupsOf, hiddenOf } from "../form/fields.js";
import { ownFaults, placed } from "../form/faults.js";
import { located } from "../lines.js";
import { options } from "../options.js";
import { asRefusal, request } from "../server.js";
import { fingerprint, inputOf, isActive, isCurrent, state, update, updateDraft } from "../state.js";
import { capitalised } from "../text.js";
import { loadRunInput } from "./replacing.js";

/**
 * @typedef {import("../state.js").Run} Run
 * @typedef {import("../state.js").Tab} Tab
 * @typedef {import("../state.js").Message} Message
 */

const PROGRESS_INTERVAL = 300; // ms
const RETRY_INTERVAL = 1000;
// An answer counts only if no later request of its kind has been made.
let latestList = 0, latestShown = 0;

/** Show the messages, and go to the first. @param {Tab} tab @param {Message[]} faults */
function refuse(tab, faults) {
  updateDraft(tab, { faults });
  if (state.tab !== tab) return;
  const fields = tab === "form" ? fieldsOf(groupsOf(state.form.values)) : [];
  const first = fields.find(({ id }) => faults.some(({ field }) => field === id));
  const group = faults.find((fault) => fault.group && document.getElementById(`${fault.group}-group-fault`))?.group;
  focus(first?.id ?? (group ? `${group}-group-fault` : "faults"), "center");
}

/** The reason for a temporary refusal stands at the top of the page. @param {{status: number}} refusal */
function goToTrouble({ status }) {
  focus(status ? "token" : "trouble", "center");
}

/** @param {import("../files.js").DataFile[]} files */
async function faultOfFiles(files) {
  for (const file of files) {
    if (await isOutdated(file)) return `${file.name} has changed since you chose it. Choose it again.`;
  }
  // A browser may take the server's own refusal of a large upload for a broken connection.
  const isTooLarge = files.reduce((bytes, { data }) => bytes + data.length * 3 / 4, 0) > options.max_upload_mb * 1e6;
  return isTooLarge && `Together the files are above this server's limit of ${options.max_upload_mb} MB. Remove some.`;
}

export async function submit() {
  if (state.sending) return;
  const { tab, form: { values } } = state;
  const input = inputOf(tab);
  const faults = tab === "form" ? ownFaults(values, input.files) : [];
  if (faults.length) return refuse(tab, faults);
  update({ sending: true, [tab]: { ...state[tab], faults, notice: "" } });
  try {
    const text = await faultOfFiles(input.files);
    if (text) return refuse(tab, [{ text, field: tab === "form" ? "schedule" : undefined }]);
    const body = new FormData();
    body.append("study", new Blob([input.text]), "study");
    for (const file of input.files) body.append("files", blobOf(file), file.name);
    started(tab, input, await (await request("studies?keep_unused=false", { method: "POST", body })).json());
    if (tab === "form") updateDraft(tab, { typed: hiddenOf(state.form.typed, values) });
  } catch (error) {
    const refusal = asRefusal(error);
    if (refusal.isTemporary) return goToTrouble(refusal);
    refuse(tab, refusal.faults.map((fault) => tab === "form" ? placed(fault, values) : located(fault, input.text)));
  } finally {
    update({ sending: false });
  }
}

/** @param {Tab} tab @param {import("../state.js").Input} input @param {Run} run */
function started(tab, input, run) {
  latestList++;
  update({ runs: [run, ...state.runs.filter(({ id }) => id !== run.id)] });
  const unused = run.unused_files.join(", ");
  const notice = unused && `The study does not read ${unused}, so run ${run.number} was stored without it.`;
  updateDraft(tab, { origin: { fingerprint: fingerprint(input), run: run.id }, notice });
  goToRun(run.id, { withInput: false });
}

/** Show a run, and give it a place in the browser's history. @param {string} id @param {{withInput: boolean}} how */
export function goToRun(id, how) {
  if (location.hash !== `#${id}`) history.pushState(null, "", `#${id}`);
  showRun(id, how);
}

/** @param {string} id @returns {Promise<import("../state.js").Shown["input"]>} */
async function storedInput(id) {
  /** @type {string[]} */
  const names = await (await request(`studies/${id}/inputs`)).json();
  const [study, ...data] = await Promise.all(
    names.map(async (name) => (await request(`studies/${id}/inputs/${encodeURIComponent(name)}`)).blob()),
  );
  const files = await Promise.all(data.map((blob, i) => copyOf(names[i + 1].replace(/^files\//, ""), blob)));
  return { name: names[0], text: study ? (await textOf(study)).text : "", files };
}

/** Show a run, and follow it until it ends. Without an id, show none.
 * @param {string} id @param {{withInput: boolean}} how Whether its input is loaded too, where that loses nothing. */
export async function showRun(id, { withInput }) {
  const mine = ++latestShown;
  update({ shown: id ? { id, run: state.runs.find((run) => run.id === id) } : null });
  if (!id) return;
  focus("result", "start");
  /** @param {Partial<import("../state.js").Shown>} parts */
  const add = (parts) => mine === latestShown && update({ shown: { id, ...state.shown, ...parts } });
  const missing = { error: "The server has no such run. It may have been deleted, or the link may be incomplete." };
  if (!/^[0-9a-f]+$/.test(id)) return add(missing);
  while (mine === latestShown) {
    let pause = PROGRESS_INTERVAL;
    try {
      /** @type {Run} */
      const run = await (await request(`studies/${id}`)).json();
      if (!state.shown?.input) {
        add({ input: await storedInput(id) });
        if (mine === latestShown && withInput && !isCurrent()) loadRunInput({ mayAsk: false });
      }
      add({ run, report: run.status === "done" ? await (await request(`studies/${id}/report.html`)).text() : "" });
      if (!isActive(run)) return refreshRuns();
    } catch (error) {
      const { isTemporary, status, message } = asRefusal(error);
      if (!isTemporary) return add(status === 404 ? { ...missing, run: undefined } : { error: message });
      pause = RETRY_INTERVAL;
    }
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

export async function refreshRuns() {
  const mine = ++latestList;
  try {
    const runs = await (await request("studies")).json();
    if (mine === latestList) update({ runs });
  } catch {
    // The state has the trouble with the connection, and the list is asked for again soon.
  }
}

/** Do something with a run, and say beside the results if it fails. @param {() => Promise<unknown>} action */
async function attempt(action) {
  let error;
  try {
    await action();
  } catch (thrown) {
    const refusal = asRefusal(thrown);
    if (refusal.isTemporary) return goToTrouble(refusal);
    error = capitalised(refusal.message);
  }
  if (state.shown) update({ shown: { ...state.shown, error } });
}

/** @param {Run} run @param {string} path @param {string} ending */
export function download(run, path, ending) {
  const name = `${stemOf(run.title)}-run-${run.number}${ending}`;
  return attempt(async () => save(await (await request(`studies/${run.id}/${path}`)).blob(), name));
}

/** @param {Run} run */
export function cancelRun(run) {
  focus("result", "start"); // the button is about to go
  return attempt(() => request(`studies/${run.id}/cancel`, { method: "POST" }));
}

/** @param {Run} run */
export function deleteRun(run) {
  if (!confirm(`Delete run ${run.number}, “${run.title}”, with its input and its results?`)) return;
  return attempt(async () => {
    await request(`studies/${run.id}`, { method: "DELETE" });
    update({ runs: state.runs.filter(({ id }) => id !== run.id) });
    if (state.shown?.id === run.id) {
      history.replaceState(null, "", location.pathname);
      showRun("", { withInput: false });
    }
    focus("runs");
    await refreshRuns();
  });
}
