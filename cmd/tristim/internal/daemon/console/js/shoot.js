// The Shoot page: the white plate, a new shoot, and the last one.
import { path, post } from "./api.js";
import { byId, facts, fill, html, setOptions, warningsOf } from "./dom.js";
import { count, when } from "./format.js";
import { lab, newestJobs, plate, setPlate, submitShoot, watch } from "./lab.js";
import { cameraIsFree } from "./live.js";
import { suggestNames } from "./naming.js";
import { RegionPicker, SMALLEST_PLATE } from "./picker.js";
import { link, onOpen } from "./router.js";
import { Viewer } from "./viewer.js";

const POLICIES = [
  ["", "as in the settings"],
  ["reuse", "reuse the stored ones"],
  ["new", "take new ones"],
  ["none", "do without"],
];

const viewer = new Viewer(byId("plate-viewer"));
const picker = new RegionPicker(viewer, byId("plate-fields"), markPlate, {
  smallest: SMALLEST_PLATE,
  enabled: isMarking,
});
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
    name: value("name").trim(),
    notes: value("notes"),
    scene: value("scene"),
    plate: lab.plate ?? undefined,
    average: Number(value("average")) || undefined,
    darks: value("darks"),
    flats: value("flats"),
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
  fill(
    byId("shoot-result"),
    html("h2", {}, `Last shoot: ${name}`),
    html(
      "dl",
      {},
      facts({
        Finished: when(job.finished),
        Frames: frames,
        ...(image && { "Clipped pixels": count(image.clipped_pixels) }),
      }),
    ),
    warningsOf(job.result),
    image && html("a", { id: "open-scene", href: link("scene", name) }, "Read its colours"),
  );
}

setOptions(byId("shoot-darks"), POLICIES);
setOptions(byId("shoot-flats"), POLICIES);
byId("shoot-form").addEventListener("submit", shoot);
byId("plate-frame").addEventListener("click", takeFrame);
byId("plate-mark").addEventListener("click", () => setMarking(!isMarking()));
setMarking(false);
byId("plate-reset").addEventListener("click", () => setPlate(null));

watch(["jobs"], showLastShoot);
watch(["files"], () => byId("open-scene")?.toggleAttribute("hidden", !lab.images.includes(lastShown.name)));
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
