// Users' text enters the page only as textContent, and the report only in a sandboxed frame.
import { $, choices, fillForm, formStudy, keyOf } from "./form.js";

let shown = null; // the study on the right
let listed = "";

function make(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

function link(text, onclick) {
  return make("button", text, { type: "button", className: "link", onclick });
}

async function call(path, options = {}) {
  const token = $("token").value.trim();
  let response;
  try {
    response = await fetch(path, { ...options, headers: token ? { Authorization: `Bearer ${token}` } : {} });
  } catch {
    throw new Error("The server does not answer, or a chosen file has changed and must be chosen again.");
  }
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw Object.assign(new Error(body.detail ?? response.statusText), { faults: body.faults, status: response.status });
}

const reporting = (action) => () => action().catch((error) => ($("error").textContent = error.message));

// The study

// The editor's line that holds the longest leading part of a dotted key, counted from 1.
function lineOf({ key, message }) {
  const stated = message.match(/at line (\d+)/);
  if (stated) return Number(stated[1]);
  let table = "", best = 0, longest = 0;
  $("text").value.split("\n").forEach((line, i) => {
    const header = line.match(/^\s*\[+([^\]]+)\]/), entry = line.match(/^\s*([^#=]+?)\s*=/);
    if (header) table = `${header[1].trim()}.`;
    const path = (header ? table : entry ? `${table}${entry[1]}.` : "").replaceAll('"', "");
    if (path.length > longest && `${key.replace(/\[\d+\]/g, "")}.`.startsWith(path)) [best, longest] = [i + 1, path.length];
  });
  return best;
}

function selectLine(line) {
  const lines = $("text").value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
  $("text").focus();
  $("text").setSelectionRange(start, start + (lines[line - 1] ?? "").length);
  $("text").scrollTop = ((line - 5) * $("text").scrollHeight) / lines.length;
}

function showFaults(faults) {
  for (const element of $("study").querySelectorAll(".fault")) element.replaceChildren();
  for (const element of $("study").querySelectorAll("[aria-invalid]")) element.removeAttribute("aria-invalid");
  for (const fault of faults.toReversed()) {
    const owners = [...$("form").querySelectorAll("[data-key]")].filter((each) => !each.hidden && `${fault.key}.`.startsWith(`${keyOf(each)}.`));
    const owner = $("form").hidden ? null : owners.at(-1);
    const line = $("form").hidden ? lineOf(fault) : 0;
    const text = fault.key ? `${fault.key}: ${fault.message}` : fault.message;
    if (owner) {
      [...owner.querySelectorAll(".fault")].at(-1).textContent = fault.message;
      owner.querySelector(":scope > input, :scope > select")?.setAttribute("aria-invalid", "true");
    } else {
      const item = make("li", line ? "" : text);
      if (line) item.append(link(`Line ${line}`, () => selectLine(line)), `, ${text}`);
      if (line) selectLine(line);
      $("faults").prepend(item);
    }
  }
}

async function run(event) {
  event.preventDefault();
  const body = new FormData();
  body.append("study", new Blob([$("form").hidden ? $("text").value : formStudy()]), "study.toml");
  if ($("form").hidden) for (const file of $("files").files) body.append("files", file);
  showFaults([]);
  $("run").disabled = true;
  try {
    show((await (await call("studies", { method: "POST", body })).json()).id);
  } catch (error) {
    clear(); // an earlier report must not pass for the answer to this input
    showFaults(error.faults ?? [{ key: "", message: error.message }]);
  } finally {
    $("run").disabled = false;
  }
}

function openTab(name) {
  for (const other of ["form", "editor"]) {
    $(other).hidden = other !== name;
    $(`tab-${other}`).setAttribute("aria-selected", other === name);
  }
  showFaults([]);
}

function chooseFiles(files) {
  const chosen = new DataTransfer();
  for (const [name, content] of files) chosen.items.add(new File([content], name));
  $("files").files = chosen.files;
}

async function decoded(blob) {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  const text = new TextDecoder({ 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8").decode(bytes);
  const garbled = text.includes("\ufffd");
  return { garbled, text: garbled ? new TextDecoder("windows-1252").decode(bytes) : text };
}

// A study that the form wrote goes back into the form, and any other into the editor, with its data files.
async function reopen(id) {
  show(id);
  const mine = shown;
  const names = await (await call(`studies/${id}/inputs`)).json();
  const fetched = async (name) => (await call(`studies/${id}/inputs/${encodeURIComponent(name)}`)).blob();
  const [study, ...data] = await Promise.all(names.map(fetched));
  const { text } = await decoded(study);
  if (shown !== mine) return;
  if (fillForm(text)) return openTab("form");
  $("text").value = text;
  chooseFiles(data.map((content, i) => [names[i + 1].slice("files/".length), content]));
  openTab("editor");
}

// The results

function clear() {
  shown = null;
  history.replaceState(null, "", location.pathname);
  for (const id of ["shown", "error", "downloads", "tables"]) $(id).replaceChildren();
  $("working").hidden = $("folded").hidden = $("report").hidden = true;
  $("empty").hidden = false;
}

function download(id, path, text = path) {
  const name = path.split("/").at(-1);
  const anchor = make("a", text, { href: `studies/${id}/${path}`, download: name });
  anchor.onclick = (event) => {
    event.preventDefault(); // a plain link cannot carry the token, nor show a refusal
    reporting(async () => {
      const href = URL.createObjectURL(await (await call(anchor.href)).blob());
      make("a", "", { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    })();
  };
  return anchor;
}

async function show(id) {
  clear();
  const mine = (shown = { id });
  history.replaceState(null, "", `#${id}`);
  $("empty").hidden = true;
  for (; shown === mine; await new Promise((resolve) => setTimeout(resolve, 400))) {
    try {
      const study = await (await call(`studies/${id}`)).json();
      const report = study.status === "done" && (await (await call(`studies/${id}/report.html`)).text());
      const inputs = report && (await (await call(`studies/${id}/inputs`)).json());
      if (shown !== mine) return;
      $("shown").textContent = study.title;
      $("error").textContent = study.error ? `The study did not finish: ${study.error}` : "";
      $("working").hidden = study.status === "done" || study.status === "failed";
      $("progress").value = study.progress;
      $("stage").textContent = study.stage || study.status;
      if (report) {
        const offered = { "report.html": "Report", "results.xlsx": "Workbook", [`inputs/${inputs[0]}`]: "Study file" };
        $("downloads").replaceChildren(...Object.entries(offered).map((each) => download(id, ...each)));
        $("tables").replaceChildren(...study.tables.map((table) => download(id, `${table}.parquet`)));
        $("folded").hidden = false;
        // Chromium lays out nothing in a sandboxed frame that has been hidden, so each report gets a new one.
        $("report").replaceWith(Object.assign($("report").cloneNode(), { srcdoc: report, hidden: false }));
        // On a phone the answer is under the form.
        if ($("output").offsetTop > $("input").offsetTop) $("output").scrollIntoView();
      }
      await list();
      if ($("working").hidden) return;
    } catch (error) {
      if (shown === mine) $("error").textContent = error.message;
      if (error.status) return; // otherwise the server may be restarting
    }
  }
}

async function list() {
  const studies = await (await call("studies")).json();
  const state = studies.map((study) => study.id + study.status).join();
  if (state === listed) return;
  listed = state;
  const remove = (study) => reporting(async () => {
    if (!confirm(`Delete “${study.title}” and its results?`)) return;
    if (shown?.id === study.id) clear();
    await call(`studies/${study.id}`, { method: "DELETE" });
    await list();
  });
  $("studies").replaceChildren(
    ...studies.map((study) => {
      const item = make("li", "");
      const status = study.error === "cancelled" ? study.error : study.status;
      item.append(link(study.title || "untitled", reporting(() => reopen(study.id))), make("span", status), link("delete", remove(study)));
      return item;
    }),
  );
}

function resume() {
  list().catch(() => {});
  if (/^#[0-9a-f]+$/.test(location.hash)) reporting(() => reopen(location.hash.slice(1)))();
}

for (const name of ["form", "editor"]) $(`tab-${name}`).onclick = () => openTab(name);
$("example").onchange = ({ target }) => {
  if (!target.value) return;
  $("text").value = choices.examples[target.value] ?? formStudy();
  const data = Object.entries(choices.data[target.value] ?? {});
  if (data.length) chooseFiles(data);
};
$("open").onchange = async ({ target }) => {
  if (!target.files.length) return;
  const { text, garbled } = await decoded(target.files[0]);
  $("text").value = text;
  const message = "This file is not UTF-8, and was read as Western European. Check its accents and names.";
  showFaults(garbled ? [{ key: "", message }] : []);
};
$("cancel").onclick = reporting(() => call(`studies/${shown.id}/cancel`, { method: "POST" }));
$("study").onsubmit = run;
$("token").onchange = resume;
setInterval(() => document.hidden || list().catch(() => {}), 5000);
resume();
