// The Calibrate page: shoot the charts, check the grid, then accept or discard the fit.
import { get, latestOnly, path, remove } from "./api.js";
import { confirmed } from "./confirm.js";
import { editableChart } from "./corners.js";
import { byId, fill, html, setOptions } from "./dom.js";
import { showHistory, useCalibration } from "./history.js";
import { findCalibration, lab, newestJobs, plate, refreshFiles, run, submitShoot, watch } from "./lab.js";
import { suggestNames } from "./naming.js";
import { excludedPatches, showPatches } from "./patches.js";
import { showFigures, showVerdict, showVerification } from "./review.js";
import { onOpen } from "./router.js";
import { Viewer } from "./viewer.js";

const viewer = new Viewer(byId("chart-viewer"));
const suggestName = suggestNames(byId("chart-name"), "charts");

/** A chart shoot and a calibration on it, by name: the pair that was asked for, and the pair on the screen. */
let wanted = {};
let shown = { charts: [] };
/** The chart shoots started here that have not yet been shown, by job. */
const awaited = new Set();

const chartShoots = () => lab.shoots.filter((shoot) => shoot.complete && shoot.charts > 0);

const latestOn = (shoot) => lab.calibrations.findLast((entry) => entry.shoot === shoot)?.name;

/** Joins a shoot's charts with what a calibration made of them. Those with no corners yet wait side by side. */
function placeCharts({ charts, width, height }, calibration) {
  const numbers = [...new Set(calibration?.patches.map((patch) => patch.chart))];
  const waiting = (i) =>
    [
      [1, 2],
      [3, 2],
      [3, 3],
      [1, 3],
    ].map(([x, y]) => [((i + x / 4) * width) / charts.length, (y * height) / 5]);
  return charts.map((chart, i) => {
    const patches = calibration?.patches.filter((patch) => patch.chart === numbers[i]);
    const found = calibration?.charts[i]?.corners ?? chart.corners;
    return {
      ...chart,
      patches,
      areas: patches?.map((patch) => patch.area),
      found: !!found,
      corners: [...(found ?? waiting(i))],
    };
  });
}

const load = latestOnly(async (outdated) => {
  const { shoot, name } = wanted;
  const [picture, calibration] = await Promise.allSettled([
    get(path`shoots/${shoot}/picture`),
    name && get(path`calibrations/${name}`),
  ]);
  if (outdated()) return;
  shown = {
    shoot,
    name: calibration.value && name,
    charts: picture.value ? placeCharts(picture.value, calibration.value) : [],
  };
  if (picture.value) viewer.showWhole(picture.value);
  else viewer.setSize(0, 0);
  fill(
    viewer.marks,
    shown.charts.map((chart) => editableChart(viewer, chart, showState)),
  );
  showPatches(shown.charts, calibration.value?.errors.delta_e00.max, showState);
  showVerification(null);
  if (calibration.value) showFigures(name, calibration.value);
  byId("chart-shoots").value = shoot;
  showState();
  if (picture.reason ?? calibration.reason) throw picture.reason ?? calibration.reason;
});

function open(shoot, name) {
  wanted = { shoot, name };
  return load();
}

function advice(moved, toggled, current) {
  if (!shown.shoot) return "The errors of the fit appear here. Nothing changes until you accept it.";
  if (moved) return "The corners have moved: press Fit to use them.";
  if (toggled) return "The patches to leave out have changed: press Fit to use them.";
  if (!shown.name)
    return (
      "This shoot has no calibration. Press Fit to search for its charts. " +
      "If one is not found, drag its handles onto the corner patches and fit again."
    );
  if (current) return ["This is the current calibration. ", html("a", { href: "#shoot" }, "Take a shoot")];
  if (findCalibration(shown.name)?.verdict === "fail") return "Not in use. Put right what the warnings name.";
  return "Not in use. If every square lies inside its patch and the errors will do, accept it.";
}

function showState() {
  const moved = shown.charts.some((chart) => chart.moved);
  const toggled = shown.charts.some((chart) => chart.patches?.some((patch) => patch.toggled));
  const current = shown.name === lab.status.calibration;
  fill(byId("review-state"), advice(moved, toggled, current));
  showVerdict(findCalibration(shown.name));
  byId("review").hidden = !shown.name;
  byId("accept").disabled = moved || toggled || current;
  byId("discard").disabled = current;
  byId("fit-step").disabled = chartShoots().length === 0;
  byId("fit").classList.toggle("primary", moved || toggled);
  byId("corners-reset").disabled = !moved && !toggled;
  byId("verify").disabled = !lab.status.calibration;
}

async function shootCharts(event) {
  event.preventDefault();
  const job = await submitShoot({
    charts: true,
    accept: false,
    name: byId("chart-name").value.trim(),
    plate: lab.plate ?? undefined,
    redo: byId("chart-redo")
      .value.split(",")
      .map((item) => item.trim())
      .filter(Boolean),
    fit: byId("fit-method").value || undefined,
  });
  awaited.add(job.id);
  byId("chart-redo").value = "";
  suggestName();
}

/** Opens a chart shoot once it is whole, even if it gave no calibration: its corners can then be placed. */
function openAwaited() {
  for (const job of newestJobs().filter(({ id }) => awaited.has(id))) {
    if (!["done", "failed"].includes(job.state) || !chartShoots().some((shoot) => shoot.name === job.name)) continue;
    awaited.delete(job.id);
    open(job.name, job.result?.calibration?.name);
  }
}

async function fit() {
  const { shoot, charts } = shown;
  const corners = charts.map((chart) => (chart.found || chart.moved ? chart.corners : []));
  const result = await run({
    kind: "calibrate",
    shoot,
    corners,
    exclude: excludedPatches(charts),
    fit: byId("fit-method").value || undefined,
    accept: false,
  });
  if (result) await open(shoot, result.name);
}

async function discard() {
  const { name, shoot } = shown;
  const images = await get(path`calibrations/${name}/images`);
  const detail = images.length
    ? "These images were developed with it. They keep their numbers, but cannot be made again " +
      `without it: ${images.join(", ")}.`
    : "No image was developed with it.";
  if (
    !(await confirmed(
      `Discard calibration ${name}?`,
      [detail, " It can be restored from the Library's bin."],
      "Discard",
    ))
  )
    return;
  await remove(path`calibrations/${name}`);
  await Promise.all([open(shoot), refreshFiles()]);
}

async function verify() {
  const { shoot } = shown;
  const result = await run({ kind: "verify", shoot });
  if (shown.shoot === shoot) showVerification(result);
}

byId("chart-form").addEventListener("submit", shootCharts);
byId("chart-shoots").addEventListener("change", ({ target }) => open(target.value, latestOn(target.value)));
byId("fit").addEventListener("click", fit);
byId("corners-reset").addEventListener("click", load);
byId("verify").addEventListener("click", verify);
byId("accept").addEventListener("click", () => useCalibration(shown.name));
byId("discard").addEventListener("click", discard);

watch(["status", "plate"], () => {
  setOptions(byId("fit-method"), [["", "the default"], ...lab.status.fits]);
  byId("chart-plate").textContent = plate()?.join(", ") ?? "none";
  showState();
});

watch(["files"], () => {
  setOptions(
    byId("chart-shoots"),
    chartShoots().map((shoot) => shoot.name),
  );
  showHistory((entry) => {
    viewer.element.scrollIntoView({ block: "nearest" });
    open(entry.shoot, entry.name);
  });
  showState();
  openAwaited();
});

onOpen("calibrate", (subject) => {
  const shoot =
    subject ||
    (!wanted.shoot &&
      chartShoots()
        .toSorted((a, b) => new Date(a.taken) - new Date(b.taken))
        .at(-1)?.name);
  if (shoot) open(shoot, latestOn(shoot));
});
