// The Shoot page: the white plate, a new shoot, and the shoots so far.
import { path, post } from "./api.js";
import { button, byId, facts, fill, html, setOptions, table, warnings, warningsOf } from "./dom.js";
import { count, when } from "./format.js";
import { isActive, lab, newestJobs, plate, setPlate, submit, submitShoot, watch } from "./lab.js";
import { cameraIsFree } from "./live.js";
import { suggestNames } from "./naming.js";
import { RegionPicker, SMALLEST_PLATE } from "./region.js";
import { link, onOpen } from "./router.js";
import { Viewer } from "./viewer.js";

const POLICIES = [["", "as in the settings"], ["reuse", "reuse the stored ones"], ["new", "take new ones"], ["none", "do without"]];

const viewer = new Viewer(byId("plate-viewer"));
const picker = new RegionPicker(viewer, byId("plate-fields"), markPlate, { smallest: SMALLEST_PLATE, enabled: isMarking });
const suggestName = suggestNames(byId("shoot-name"), "scene");
let lastShown;

function isMarking() {
  return byId("plate-mark").ariaPressed === "true";
}

/** The picture takes a new plate only after the button is pressed, so that a stray touch changes nothing. */
function setMarking(on) {
  byId("plate-mark").ariaPressed = on;
  viewer.element.classList.toggle("selects", on);
}

function markPlate(region) {
  setPlate(region);
  setMarking(false);
}

async function takeFrame() {
  viewer.showWhole(await post(path`live`, { exposure: 0 }));
}

async function shoot(event) {
  event.preventDefault();
  const value = (name) => byId(`shoot-${name}`).value || undefined;
  await submitShoot({
    name: value("name").trim(), notes: value("notes"), scene: value("scene"), plate: lab.plate ?? undefined,
    average: Number(value("average")) || undefined, darks: value("darks"), flats: value("flats"),
  });
  suggestName();
}

function showLastShoot() {
  const job = newestJobs().find(({ kind, spec }) => kind === "shoot" && !spec.charts && !spec.characterise);
  if (job === lastShown) return;
  lastShown = job;
  byId("shoot-result").hidden = job?.state !== "done";
  if (job?.state !== "done") return;
  const { name, frames, image } = job.result;
  fill(byId("shoot-result"), html("h2", {}, `Last shoot: ${name}`),
    html("dl", {}, facts({ "Finished": when(job.finished), "Frames": frames, ...(image && { "Clipped pixels": count(image.clipped_pixels) }) })),
    warningsOf(job.result),
    image && html("a", { id: "open-scene", href: link("scene", name) }, "Read its colours"));
}

function shootActions({ name, complete, charts, developed, lamp }) {
  if (newestJobs().some((job) => job.name === name && isActive(job))) return "in progress";
  if (!complete) {
    const finish = (plate) => submitShoot({ name, resume: true, accept: false, plate });
    return [
      button("Finish it", `finish ${name}`, () => finish()),
      lab.plate && !lamp && button("Finish it with the new plate", `finish ${name} anew`, () => finish(lab.plate)),
    ];
  }
  if (lamp) return button("Characterise", `characterise ${name}`, () => submit({ kind: "characterise", shoot: name }));
  return [
    charts > 0 && html("a", { href: link("calibrate", name) }, "Charts"),
    developed && html("a", { href: link("scene", name) }, "Scene"),
    !!lab.status.calibration && button(developed ? "Develop again" : "Develop", `develop ${name}`, () => submit({ kind: "develop", shoot: name })),
  ];
}

function showShoots() {
  const rows = lab.shoots.toSorted((a, b) => new Date(b.taken ?? 0) - new Date(a.taken ?? 0)).map((entry) => [
    entry.name, when(entry.taken),
    [html("span", { class: "prose" }, entry.notes), entry.problem && warnings([entry.problem])],
    html("span", { class: "bar" }, shootActions(entry)),
  ]);
  byId("shoots-card").hidden = rows.length === 0;
  fill(byId("shoots"), table(["Name", "Taken", "Notes", ""], rows));
}

setOptions(byId("shoot-darks"), POLICIES);
setOptions(byId("shoot-flats"), POLICIES);
byId("shoot-form").addEventListener("submit", shoot);
byId("plate-frame").addEventListener("click", takeFrame);
byId("plate-mark").addEventListener("click", () => setMarking(!isMarking()));
setMarking(false);
byId("plate-reset").addEventListener("click", () => setPlate(null));

watch(["jobs"], showLastShoot);
watch(["files", "plate"], showShoots);
watch(["status", "plate"], () => {
  if (String(picker.region) !== String(plate())) picker.set(plate());
  byId("plate-reset").disabled = !lab.plate;
});
watch(["status", "jobs"], () => {
  const { scenes, calibration } = lab.status;
  setOptions(byId("shoot-scene"), [["", "the usual one"], ...scenes]);
  byId("shoot-scene-row").hidden = scenes.length === 0;
  byId("shoot-uncalibrated").hidden = !!calibration;
  byId("plate-frame").disabled = !cameraIsFree();
});

// The first frame is a courtesy: if the rig is busy or away, the button reports why.
onOpen("shoot", () => viewer.width || !cameraIsFree() || takeFrame().catch(() => {}));
