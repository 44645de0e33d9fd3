// The job that is being followed, and the list of earlier ones.

import * as editor from "./editor.js";
import { byId, download, element, guarded, json, request } from "./parts.js";
import { showTab, showTrouble, url } from "./parts.js";

const POLL = 400; // ms
const PAGE = 25; // jobs in the list
let followed = null;
let offset = 0;
let listed = "";

const standing = (job) => job.verdict ?? job.status;
const active = (job) => job.status === "queued" || job.status === "running";
const figure = (value) => (value === null ? "" : String(Number(value.toPrecision(4))));

export const mayReplace = () => !editor.touched || confirm("Discard your changes to the case?");

// `revision` is that of the editor when it held this job's case.
export async function follow(job, revision) {
  const own = (followed = { id: job.id, revision });
  history.replaceState(null, "", `#${job.id}`);
  byId("files").replaceChildren();
  showReport(null);
  for (show(job); active(job); show(job)) {
    await new Promise((resume) => setTimeout(resume, POLL));
    try {
      job = await json(url("jobs", job.id));
      if (own.lost) showTrouble((own.lost = null));
    } catch (error) {
      if (error.status) throw error;
      showTrouble((own.lost = error)); // the job outlasts a restart of the service, so keep asking
    }
    if (followed !== own) return;
  }
  if (job.status !== "done") return;
  const { outputs } = await json(url("jobs", job.id, "files"));
  if (followed !== own) return;
  const link = (name) =>
    element("a", { href: url("jobs", job.id, "files", name), target: "_blank" }, name);
  byId("files").replaceChildren(...outputs.filter((name) => !name.includes("/")).map(link));
  showReport(url("jobs", job.id, "report"));
  showTab("report-tab");
}

function show(job) {
  const step = job.progress;
  const waiting = { queued: "Waiting for a worker.", running: "Starting." }[job.status];
  byId("job").hidden = false;
  byId("job").className = `verdict ${standing(job)}`;
  byId("standing").textContent = standing(job).toUpperCase();
  byId("job-name").textContent = job.name;
  byId("message").textContent = step
    ? `${step.task}: ${step.done} of ${step.total}`
    : (waiting ?? job.message);
  byId("progress").hidden = byId("cancel").hidden = !active(job);
  if (step?.total) byId("progress").value = step.done / step.total;
  else byId("progress").removeAttribute("value");
  markEdited();
}

// A verdict must not seem to hold for a case that it was not reached for.
function markEdited() {
  byId("edited").hidden = followed?.revision === editor.revision;
}

function showReport(address) {
  byId("report").src = address ?? "about:blank";
  byId("report").hidden = !address;
  byId("no-report").hidden = Boolean(address);
}

export function forget() {
  followed = null;
  history.replaceState(null, "", location.pathname);
  byId("job").hidden = true;
  showReport(null);
}

export async function open(id) {
  if (!mayReplace()) return;
  const [job, { inputs }] = await Promise.all([json(url("jobs", id)), json(url("jobs", id, "files"))]);
  const first = inputs.find((input) => input.field === "case");
  const files = inputs
    .filter((input) => input === first || input.field !== "case")
    .map(async ({ field, name }) => [field, await download(url("jobs", id, "inputs", name), name)]);
  await editor.load(await Promise.all(files), true);
  await follow(job, editor.revision);
}

export async function list() {
  if (byId("jobs-tab").hidden) return;
  const jobs = await json(`${url("jobs")}?limit=${PAGE + 1}&offset=${offset}`);
  byId("newer").disabled = offset === 0;
  byId("older").disabled = jobs.length <= PAGE;
  const content = JSON.stringify(jobs.map((job) => [job.id, job.status]));
  if (content !== listed) byId("jobs").replaceChildren(...jobs.slice(0, PAGE).map(row));
  listed = content;
}

function row(job) {
  const button = (text, action) =>
    element("button", { className: "link", onclick: guarded(action) }, text);
  const remove = async () => {
    if (!confirm(`Delete "${job.name}" and its files, for everyone?`)) return;
    if (followed?.id === job.id) forget();
    await request(url("jobs", job.id), { method: "DELETE" });
    await list();
  };
  const when = new Date(job.submitted).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return element(
    "tr",
    {},
    element("td", {}, button(job.name, () => open(job.id)), element("small", {}, job.type)),
    element("td", {}, when),
    element("td", { className: standing(job) }, standing(job)),
    element("td", { className: "number" }, figure(job.mass_kg)),
    element("td", { className: "number" }, figure(job.utilization)),
    element("td", { className: "number" }, button("Delete", remove)),
  );
}

byId("cancel").onclick = guarded(() => request(url("jobs", followed.id, "cancel"), { method: "POST" }));
byId("newer").onclick = guarded(() => ((offset = Math.max(offset - PAGE, 0)), list()));
byId("older").onclick = guarded(() => ((offset += PAGE), list()));
document.addEventListener("edited", markEdited);
setInterval(() => list().catch(showTrouble), 2000);
