// The controls of the page.

import * as editor from "./editor.js";
import * as jobs from "./jobs.js";
import { byId, download, element, guarded, json, showTab, url } from "./parts.js";

async function submit(type) {
  const revision = editor.revision;
  let job;
  try {
    job = await json(url("jobs"), { method: "POST", body: editor.form(type) });
  } catch (error) {
    if (error.faults?.length) editor.showFaults(error.faults);
    throw error;
  }
  if (revision === editor.revision) editor.showFaults([]);
  await jobs.follow(job, revision);
}

function fieldOf(file) {
  if (/\.(toml|json)$/i.test(file.name)) return "case";
  return /\.(csv|tsv|txt|xlsx?|ods)$/i.test(file.name) ? "variants" : "files";
}

async function take(files, fresh) {
  const fields = files.map(fieldOf);
  for (const [field, words] of [["case", "case"], ["variants", "table of variants"]]) {
    if (fields.indexOf(field) !== fields.lastIndexOf(field)) throw new Error(`Upload one ${words} at a time.`);
  }
  if (fields.includes("case")) {
    if (!jobs.mayReplace()) return;
    jobs.forget();
    showTab("drawing-tab");
  }
  await editor.load(files.map((file, k) => [fields[k], file]), fresh);
}

async function start() {
  const examples = await json(url("examples"));
  const choice = byId("examples");
  for (const kind of new Set(examples.map((example) => example.kind))) {
    const options = examples
      .filter((example) => example.kind === kind)
      .map((example) => new Option(example.title, example.name));
    choice.append(element("optgroup", { label: kind.replaceAll("_", " ") }, ...options));
  }
  choice.onchange = guarded(async () => {
    const { name, files } = examples.find((example) => example.name === choice.value);
    choice.value = "";
    await take(await Promise.all(files.map((file) => download(url("examples", name, file), file))), true);
  });
  if (location.hash.length > 1) await jobs.open(location.hash.slice(1));
}

for (const button of document.querySelectorAll("[data-type]")) {
  button.onclick = guarded(() => submit(button.dataset.type));
}
for (const tab of document.querySelectorAll("[role=tab]")) {
  tab.onclick = guarded(() => (showTab(tab.getAttribute("aria-controls")), jobs.list()));
}
byId("browse").onclick = () => byId("upload").click();
byId("save").onclick = editor.save;
byId("upload").onchange = guarded(({ target }) => take([...target.files]).finally(() => (target.value = "")));
byId("case").onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) byId("verify").click();
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = guarded((event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  return take([...event.dataTransfer.files]);
});
guarded(start)();
