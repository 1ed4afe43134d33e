// The Jobs page, and the words and buttons for a job.
import { path, post } from "./api.js";
import { badge, button, byId, fill, hint, html, table } from "./dom.js";
import { when } from "./format.js";
import { isActive, lab, newestJobs, watch } from "./lab.js";
import { link } from "./router.js";

export function jobTitle({ kind, name, spec }) {
  const subject = name || spec.shoot || spec.image || spec.images?.join(", ") || spec.slot;
  return [kind[0].toUpperCase() + kind.slice(1), subject, spec.as && `as ${spec.as}`,
    spec.relight && `under ${spec.relight}`, spec.observer === 10 && "for 10°"].filter(Boolean).join(" ");
}

/** The later job that does the work of one that did not finish, if there is one. */
export const successor = (job) => newestJobs().find((later) =>
  Number(later.id) > Number(job.id) && jobTitle(later) === jobTitle(job) && (isActive(later) || later.state === "done"));

export function jobButtons(job) {
  if (isActive(job)) return button("Cancel", `cancel ${job.id}`, () => post(path`jobs/${job.id}/cancel`));
  if (job.state === "done" || successor(job)) return null;
  const newPlate = job.kind === "shoot" && !job.captured && lab.plate && String(lab.plate) !== String(job.spec.plate);
  return [
    button("Resume", `resume ${job.id}`, () => post(path`jobs/${job.id}/resume`)),
    newPlate && button("Resume with the new plate", `replate ${job.id}`, () => post(path`jobs/${job.id}/resume?plate=${lab.plate}`)),
  ];
}

/** A job can run to its end and still bring bad news. */
function outcome({ state, result }) {
  if (state === "failed") return badge("bad", state);
  if (state === "interrupted") return badge("caution", state);
  if (state !== "done") return state;
  const pass = (result.calibration ?? result).pass;
  if (pass === false) return badge("bad", "outside the limits");
  if (result.checks?.some((check) => !check.ok)) return badge("bad", "a check failed");
  if (result.warning_details?.some(({ severity }) => severity === "serious")) return badge("bad", "serious warnings");
  return pass ? badge("good", "passed") : state;
}

/** The name of the image that a job developed. */
export const imageName = ({ file }) => file.split(/[\\/]/).at(-1).replace(/\.tif$/, "");

/** Links to what a job made, as far as that is still there. */
function resultLinks({ kind, name, state, result }) {
  if (state !== "done") return null;
  const to = (href, label) => html("a", { href }, label);
  const report = (href) => html("a", { href, target: "_blank" }, "Report");
  const calibration = kind === "calibrate" ? result : result.calibration;
  const camera = kind === "characterise" ? result : kind === "shoot" && result.camera;
  const image = kind === "develop" ? imageName(result) : result.image && name;
  return [
    lab.images.includes(image) && to(link("scene", image), "Image"),
    lab.calibrations.some((entry) => entry.name === calibration?.name) && report(path`calibrations/${calibration.name}/report`),
    (calibration || kind === "verify") && lab.shoots.some((shoot) => shoot.name === name) && to(link("calibrate", name), "Charts"),
    camera?.name && report(path`cameras/${camera.name}/report`),
    ["export", "frame"].includes(kind) && to(path`exports/${result.file}`, "Download"),
    kind === "gamut" && result.files?.filter((file) => file.endsWith(".html")).map((file) => report(path`exports/${file}`)),
  ];
}

function detail(job) {
  if (isActive(job)) return job.question?.text;
  if (job.state === "done") return job.result.warnings?.join("; ");
  return successor(job) ? "A later job has taken over." : job.error;
}

function row(job) {
  const seconds = job.finished && !isActive(job) && `${((new Date(job.finished) - new Date(job.created)) / 1000).toFixed(1)} s`;
  return [
    html("time", {}, when(job.created)), jobTitle(job), outcome(job), seconds, html("span", { class: "prose" }, detail(job)),
    html("span", { class: "bar" }, jobButtons(job), resultLinks(job)),
  ];
}

let shown;

watch(["jobs", "files", "plate"], () => {
  const jobs = newestJobs();
  // Progress alone redraws nothing, so that a button is not replaced while it is being pressed.
  const states = [lab.plate, lab.images, lab.calibrations.length, jobs.map((job) => [job.id, job.state, job.question?.id])].join();
  if (states === shown) return;
  shown = states;
  fill(byId("jobs"), jobs.length
    ? table(["Queued", "Job", "State", "Ended after", "Detail", "Results"], jobs.map(row))
    : hint("No jobs yet. Whatever is started here, from the command line or by a script is listed on this page."));
});
