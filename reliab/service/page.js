// Users' text enters the page only as textContent, and the report only in a sandboxed frame.
const $ = (id) => document.getElementById(id);
const choices = JSON.parse($("choices").textContent);
const SHADES = ["#c98f4e", "#dbae77", "#b9c7a0", "#e8cda3", "#f4e6cf"];
const MILLIMETRES = { mm: 1, cm: 10, m: 1000, in: 25.4, ft: 304.8 };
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

// The section

function laminations() {
  const items = $("layup").value.replace(/\s*[*×]\s*/g, "*").split(/[\s,]+/).filter(Boolean);
  return items.flatMap((item) => {
    const [, count, grade] = item.match(/^(?:(\d+)\*)?(.*)$/);
    return Array(Math.min(count ?? 1, 201)).fill(grade);
  });
}

function drawSection() {
  const { grades, thickness } = choices.stocks[$("stock").value];
  const layup = laminations().slice(0, 201);
  const [, number, unit] = $("width").value.match(/^\s*([\d.]+)\s*([a-z]+)\s*$/i) ?? [];
  const width = number * MILLIMETRES[unit?.toLowerCase()] || 130;
  const scale = Math.min(186 / (layup.length * thickness), 126 / width);
  const layer = thickness * scale;
  const shape = (tag, attributes, text = "") => {
    const element = document.createElementNS($("section").namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return Object.assign(element, { textContent: text });
  };
  $("section").replaceChildren(
    ...layup.flatMap((grade, i) => {
      const y = 188 - (i + 1) * layer;
      const fill = SHADES[grades.indexOf(grade)] ?? "#f3b0ab";
      return [
        shape("rect", { x: 65 - (width * scale) / 2, y, width: width * scale, height: layer, fill, stroke: "#6b4f2a", "stroke-width": 0.5 }),
        shape("text", { x: 65, y: y + layer / 2, "font-size": Math.min(12, layer * 0.8), "text-anchor": "middle", "dominant-baseline": "central" }, grade),
      ];
    }),
  );
  $("grades").textContent = `Grades: ${grades.join(", ")}`;
  $("depth").textContent = `${(layup.length * thickness).toFixed(0)} mm deep; tension face down`;
}

// The study

function formStudy() {
  const text = (id) => JSON.stringify($(id).value.trim());
  const target = $("target").value.trim().replace(",", ".");
  return [
    `title = ${text("title")}`,
    "\n[beams.beam]",
    ...["stock", "layup", "width", "span"].map((key) => `${key} = ${text(key)}`),
    "\n[specified_strength]\n\n[loads]",
    $("dead").value.trim() && `dead = { nominal = ${text("dead")} }`,
    $("site").value && `snow = { site = ${text("site")} }`,
    $("occupancy").value && `occupancy = { model = ${text("occupancy")} }`,
    "\n[spacing]",
    `values = { from = ${text("from")}, to = ${text("to")}, count = 11 }`,
    `target_beta = ${/^-?\d{1,9}(\.\d*)?$/.test(target) ? Number(target) : text("target")}\n`,
  ].filter(Boolean).join("\n");
}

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
    const owners = [...$("form").querySelectorAll("[data-key]")].filter((each) => `${fault.key}.`.startsWith(`${each.dataset.key}.`));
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

// The results

function clear() {
  shown = null;
  history.replaceState(null, "", location.pathname);
  for (const id of ["shown", "error", "downloads"]) $(id).replaceChildren();
  $("working").hidden = $("report").hidden = true;
  $("empty").hidden = false;
}

function download(id, name) {
  const anchor = make("a", name, { href: `studies/${id}/${name}`, download: name });
  anchor.onclick = (event) => {
    if (!$("token").value) return;
    event.preventDefault(); // a plain link cannot carry the token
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
      if (shown !== mine) return;
      $("shown").textContent = study.title;
      $("error").textContent = study.error ? `The study did not finish: ${study.error}` : "";
      $("working").hidden = study.status === "done" || study.status === "failed";
      $("progress").value = study.progress;
      $("stage").textContent = study.stage || study.status;
      if (report) {
        const names = ["report.html", ...study.tables.map((table) => `${table}.parquet`)];
        $("downloads").replaceChildren(...names.map((name) => download(id, name)));
        // Chromium lays out nothing in a sandboxed frame that has been hidden, so each report gets a new one.
        $("report").replaceWith(Object.assign($("report").cloneNode(), { srcdoc: report, hidden: false }));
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
      item.append(link(study.title || "untitled", () => show(study.id)), make("span", status), link("delete", remove(study)));
      return item;
    }),
  );
}

function resume() {
  list().catch(() => {});
  if (/^#[0-9a-f]+$/.test(location.hash)) show(location.hash.slice(1));
}

for (const name of ["form", "editor"]) {
  $(`tab-${name}`).onclick = () => {
    for (const other of ["form", "editor"]) {
      $(other).hidden = other !== name;
      $(`tab-${other}`).setAttribute("aria-selected", other === name);
    }
    showFaults([]);
  };
}
$("example").onchange = ({ target }) => {
  if (target.value) $("text").value = choices.examples[target.value] ?? formStudy();
};
$("open").onchange = async ({ target }) => {
  if (!target.files.length) return;
  const bytes = new Uint8Array(await target.files[0].arrayBuffer());
  const encoding = { 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  const garbled = text.includes("\ufffd");
  $("text").value = garbled ? new TextDecoder("windows-1252").decode(bytes) : text;
  const message = "This file is not UTF-8, and was read as Western European. Check its accents and names.";
  showFaults(garbled ? [{ key: "", message }] : []);
};
$("cancel").onclick = reporting(() => call(`studies/${shown.id}/cancel`, { method: "POST" }));
$("form").oninput = drawSection;
$("study").onsubmit = run;
$("token").onchange = resume;
setInterval(() => document.hidden || list().catch(() => {}), 5000);
drawSection();
resume();
