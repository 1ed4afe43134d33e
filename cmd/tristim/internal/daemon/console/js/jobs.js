// The Jobs page, and the words and buttons for a job.
import { path, post } from "./api.js";
import { badge, button, byId, fill, hint, html, seriousOf, table, warningsOf } from "./dom.js";
import { capitalise, fixed, stem, when } from "./format.js";
import { findCalibration, findShoot, isActive, lab, newestJobs, watch } from "./lab.js";
import { link } from "./router.js";

export function jobTitle({ kind, name, spec }) {
  const subject = name || spec.shoot || spec.image || spec.images?.join(", ") || spec.slot;
  return [
    capitalise(kind),
    subject,
    spec.as && `as ${spec.as}`,
    spec.relight && `under ${spec.relight}`,
    spec.observer === 10 && "for 10°",
  ]
    .filter(Boolean)
    .join(" ");
}

/** Whether the work of a job that did not finish has since been done, taken up by a later job, or thrown away. */
export function isOvertaken(job) {
  const takesOver = (later) =>
    Number(later.id) > Number(job.id) &&
    jobTitle(later) === jobTitle(job) &&
    (isActive(later) || later.state === "done");
  if ([...lab.jobs.values()].some(takesOver)) return true;
  if (job.kind !== "shoot") return false;
  const shoot = findShoot(job.name);
  const isLater = (date) => new Date(date) > new Date(job.created);
  if (!shoot) return lab.bin.some(({ name, deleted }) => name === job.name && isLater(deleted));
  const calibrated = lab.calibrations.some((entry) => entry.shoot === job.name && isLater(entry.date));
  return shoot.complete && (shoot.developed || calibrated);
}

export function jobButtons(job) {
  if (isActive(job)) return button("Cancel", `cancel ${job.id}`, () => post(path`jobs/${job.id}/cancel`));
  if (job.state === "done" || isOvertaken(job)) return null;
  const newPlate = job.kind === "shoot" && !job.captured && lab.plate && String(lab.plate) !== String(job.spec.plate);
  return [
    button("Resume", `resume ${job.id}`, () => post(path`jobs/${job.id}/resume`)),
    newPlate &&
      button("Resume with the new plate", `replate ${job.id}`, () =>
        post(path`jobs/${job.id}/resume?plate=${lab.plate}`),
      ),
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
  if (seriousOf(result).length > 0) return badge("bad", "serious warnings");
  return pass ? badge("good", "passed") : state;
}

const anchor = (href, label) => html("a", { href }, label);

const newTab = (href, label) => html("a", { href, target: "_blank" }, label);

function imageLink(name) {
  return lab.images.includes(name) && anchor(link("scene", name), "Image");
}

function chartsLink(shoot) {
  return findShoot(shoot) && anchor(link("calibrate", shoot), "Charts");
}

function calibrationLinks(calibration, shoot) {
  const report = findCalibration(calibration.name) && newTab(path`calibrations/${calibration.name}/report`, "Report");
  return [report, chartsLink(shoot)];
}

const cameraLink = ({ name }) => newTab(path`cameras/${name}/report`, "Report");

/** Links to what a job made, as far as that is still there. */
function resultLinks({ id, kind, name, result }) {
  const figures = newTab(path`jobs/${id}`, "Figures");
  switch (kind) {
    case "shoot":
      if (result.calibration) return calibrationLinks(result.calibration, name);
      if (result.camera) return cameraLink(result.camera);
      return imageLink(name) || (findShoot(name) && anchor(link("library", name), "Shoot"));
    case "calibrate":
      return calibrationLinks(result, name);
    case "verify":
      return [figures, chartsLink(name)];
    case "characterise":
      return cameraLink(result);
    case "develop":
      return imageLink(stem(result.file));
    case "export":
    case "frame":
      return anchor(path`exports/${result.file}`, "Download");
    case "gamut":
      return result.files
        ?.filter((file) => file.endsWith(".html"))
        .map((file) => newTab(path`exports/${file}`, "Report"));
    case "wheel":
      return null;
    default:
      return figures;
  }
}

function detail(job) {
  if (isActive(job)) return job.question?.text;
  if (job.state !== "done") return isOvertaken(job) ? "This no longer needs doing." : job.error;
  const { result } = job;
  const scored = result.calibration ?? result;
  const errors = (scored.cross_validated ?? scored).delta_e00;
  const count = result.warnings?.length;
  const summary = html(
    "summary",
    { "data-key": `warnings ${job.id}` },
    count === 1 ? "1 warning" : `${count} warnings`,
  );
  return [
    errors && html("p", {}, `ΔE00 mean ${fixed(errors.mean)}, 90% ${fixed(errors.p90)}`),
    result.checks?.filter(({ ok }) => !ok).map(({ name, detail }) => html("p", {}, `${name}: ${detail}`)),
    count > 0 && html("details", {}, summary, warningsOf(result)),
  ];
}

function row(job) {
  const seconds =
    job.finished && !isActive(job) && `${((new Date(job.finished) - new Date(job.created)) / 1000).toFixed(1)} s`;
  return [
    html("time", {}, when(job.created)),
    jobTitle(job),
    outcome(job),
    seconds,
    html("div", { class: "prose" }, detail(job)),
    html("span", { class: "bar" }, jobButtons(job), job.state === "done" && resultLinks(job)),
  ];
}

let shown;

watch(["jobs", "files", "plate"], () => {
  const jobs = newestJobs();
  // Progress alone redraws nothing, so that a button is not replaced while it is being pressed.
  const states = [
    lab.plate,
    lab.images,
    lab.shoots.map(({ name }) => name),
    lab.calibrations.length,
    jobs.map((job) => [job.id, job.state, job.question?.id]),
  ].join();
  if (states === shown) return;
  shown = states;
  fill(
    byId("jobs"),
    jobs.length
      ? table(["Queued", "Job", "State", "Ended after", "Detail", "Results"], jobs.map(row))
      : hint("No jobs yet. Whatever is started here, from the command line or by a script is listed on this page."),
  );
});
