// The case being written, the files that go with it, its faults and its drawing.

import { byId, element, json, url } from "./parts.js";

const PAUSE = 300; // ms without typing before the case is checked
const area = byId("case");
let name = "case.toml";
let references = new Map();
let variants = null;
let timer = 0;
let checking = false;

// Grows with every change, so that an answer or a verdict can tell that it is out of date.
export let revision = 0;
export let touched = false;

export function form(type) {
  const fields = new FormData();
  fields.append("case", new File([area.value], name));
  for (const file of references.values()) fields.append("files", file);
  if (type) fields.append("type", type);
  if (type === "batch") fields.append("variants", variants);
  return fields;
}

// `files` are pairs of a field and a file. With `fresh`, they replace all that was there.
export async function load(files, fresh) {
  const read = await Promise.all(
    files.map(async ([field, file]) => [field, file.name, await file.arrayBuffer()]),
  );
  if (fresh) [references, variants] = [new Map(), null];
  for (const [field, fileName, bytes] of read) {
    if (field === "case") [name, area.value, touched] = [fileName, decode(bytes), false];
    else if (field === "variants") variants = new File([bytes], fileName);
    else references.set(fileName.toLowerCase(), new File([bytes], fileName));
  }
  changed(0);
}

export function save() {
  const href = URL.createObjectURL(new Blob([area.value]));
  element("a", { href, download: name }).click();
  touched = false;
}

function decode(buffer) {
  const [first, second] = new Uint8Array(buffer);
  if (first === 0xff || second === 0) return new TextDecoder("utf-16le").decode(buffer);
  if (first === 0xfe || first === 0) return new TextDecoder("utf-16be").decode(buffer);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(buffer);
  } catch {
    return new TextDecoder("windows-1252").decode(buffer);
  }
}

function changed(pause) {
  revision += 1;
  byId("lines").replaceChildren(...area.value.split("\n").map((line) => element("div", {}, line)));
  showFiles();
  clearTimeout(timer);
  timer = setTimeout(check, pause);
  document.dispatchEvent(new Event("edited"));
}

function showFiles() {
  const chip = (file, remove) => {
    const button = element("button", { className: "link", ariaLabel: `Remove ${file.name}` }, "×");
    button.onclick = () => (remove(), changed(0));
    return element("li", {}, `${file.name} `, button);
  };
  byId("attached").replaceChildren(
    ...[...references].map(([key, file]) => chip(file, () => references.delete(key))),
    ...(variants ? [chip(variants, () => (variants = null))] : []),
  );
  byId("batch").disabled = !variants;
}

// One request at a time: a slow drawing must not pile up behind fast typing.
async function check() {
  if (checking) return;
  checking = true;
  const asked = revision;
  const preview = await json(url("preview"), { method: "POST", body: form() }).catch((error) => ({
    errors: error.faults?.length ? error.faults : [{ message: error.message }],
    warnings: [],
  }));
  checking = false;
  if (asked !== revision) return check();
  showFaults(preview.errors);
  byId("warnings").replaceChildren(...preview.warnings.map((text) => element("li", {}, text)));
  const drawing = byId("drawing");
  drawing.className = preview.errors.length ? "stale" : "";
  if (preview.errors.length) return;
  URL.revokeObjectURL(drawing.src);
  drawing.hidden = !preview.drawing;
  if (preview.drawing) {
    drawing.src = URL.createObjectURL(new Blob([preview.drawing], { type: "image/svg+xml" }));
  }
  byId("caption").textContent = drawing.alt = preview.caption;
}

export function showFaults(faults) {
  const lines = [...byId("lines").children];
  for (const line of lines) {
    line.className = "";
    delete line.dataset.fault;
  }
  const items = faults.map((fault, index) => {
    const line = lines[fault.line - 1];
    const place = [fault.file !== name && fault.file, fault.key].filter(Boolean).join(": ");
    if (!line) return element("li", {}, place ? `${place}: ` : "", fault.message);
    line.className = "wrong";
    if (index === 0) line.dataset.fault = fault.message;
    const label = `Line ${fault.line}${place && `, ${place}`}`;
    const jump = element("button", { className: "link", onclick: () => goTo(fault.line) }, label);
    return element("li", {}, jump, ` ${fault.message}`);
  });
  byId("faults").replaceChildren(...items);
  area.ariaInvalid = String(faults.length > 0);
}

function goTo(line) {
  const end = area.value.split("\n").slice(0, line).join("\n").length;
  area.focus({ preventScroll: true });
  area.setSelectionRange(end, end);
  byId("lines").children[line - 1]?.scrollIntoView({ block: "center" });
}

area.addEventListener("input", () => {
  touched = true;
  changed(PAUSE);
});
