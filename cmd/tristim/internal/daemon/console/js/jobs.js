// The Jobs page, and the words and buttons for a job.
import { path, post } from "./api.js";
import { button, byId, fill, hint, html, table } from "./dom.js";
import { when } from "./format.js";
import { isActive, newestJobs, watch } from "./lab.js";

export function jobTitle({ kind, name, spec }) {
  const subject = name || spec.shoot || spec.image || spec.images?.join(", ") || spec.slot;
  return [kind[0].toUpperCase() + kind.slice(1), subject, spec.as && `as ${spec.as}`].filter(Boolean).join(" ");
}

export function jobButton(job) {
  if (job.state === "done") return null;
  const [label, action] = isActive(job) ? ["Cancel", "cancel"] : ["Resume", "resume"];
  return button(label, `${action} ${job.id}`, () => post(path`jobs/${job.id}/${action}`));
}

function row(job) {
  const state = job.state === "failed" ? html("span", { class: "badge" }, job.state) : job.state;
  const seconds = job.finished && !isActive(job) && `${((new Date(job.finished) - new Date(job.created)) / 1000).toFixed(1)} s`;
  const detail = isActive(job) ? job.question?.text : job.error || job.result?.warnings?.join("; ");
  return [when(job.created), jobTitle(job), state, seconds, html("span", { class: "prose" }, detail), jobButton(job)];
}

let shown;

watch(["jobs"], () => {
  const jobs = newestJobs();
  // Progress alone redraws nothing, so that a button is not replaced while it is being pressed.
  const states = jobs.map((job) => [job.id, job.state, job.question?.id]).join();
  if (states === shown) return;
  shown = states;
  fill(byId("jobs"), jobs.length
    ? table(["Queued", "Job", "State", "Ended after", "Detail", ""], jobs.map(row))
    : hint("No jobs yet. Whatever is started here, from the command line or by a script is listed on this page."));
});
