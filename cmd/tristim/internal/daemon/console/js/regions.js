// The regions that are stored with the Scene page's image: their list, and every change to them.
import { showAnalysis } from "./analysis.js";
import { InputError, get, latestOnly, path, put } from "./api.js";
import { confirmed } from "./confirm.js";
import { showDiagram } from "./diagram.js";
import { badge, button, byId, fill, html, labSwatch, setOptions, table, verdict, warningsOf } from "./dom.js";
import { figures, fixed } from "./format.js";
import { lab, watch } from "./lab.js";
import { showInForm, typedRegion } from "./region-form.js";
import { viewer } from "./rendering.js";
import { drawRegion, enableDrawing } from "./shapes.js";

const HEADINGS = ["Region", "Shape", "Y", "x", "y", "L*", "a*", "b*", "Against", "ΔE00", "Verdict"];

let image = null;
let set = null;
let measured = [];
/** The name of the region in the form. */
let chosen = null;
/** Changes are made one after another, so that none is lost to a slow reply. */
let saving = Promise.resolve();

export const drawingTool = () => byId("tool").value;

const layer = viewer.addLayer();
const abandonDrawing = enableDrawing(viewer, drawingTool, addRegion);

const findRegion = (name) => set?.regions.find((region) => region.name === name);

function verdictOn({ reading, problem, pass }) {
  if (problem) return html("span", { title: problem }, badge("bad", reading ? "not judged" : "not read"));
  if (pass != null) return verdict(pass);
  return reading.flagged > 0 && badge("caution", "pixels left out");
}

function readingCells(reading) {
  if (!reading) return Array(6).fill("–");
  return [
    figures(reading.luminance),
    ...reading.xy.map((value) => fixed(value, 4)),
    ...reading.lab.map((value) => fixed(value)),
  ];
}

function measurementRow(measurement) {
  const { name, shape, reading, delta_e00, tolerance, against, target } = measurement;
  const choice = button(name, `region ${name}`, () => choose(name));
  choice.ariaPressed = name === chosen;
  return [
    html("span", { class: "bar" }, reading && labSwatch(reading.lab), choice),
    shape,
    ...readingCells(reading),
    against ?? (target ? "target" : "–"),
    [fixed(delta_e00), tolerance > 0 && ` of ${tolerance}`],
    verdictOn(measurement),
  ];
}

/** One line for all the regions that are judged, which stays in sight when their table is long. */
function summary() {
  const failing = measured.filter(({ problem, pass }) => problem || pass === false).length;
  if (failing > 0) return badge("bad", `${failing} of ${measured.length} failed`);
  const passing = measured.filter(({ pass }) => pass).length;
  return passing > 0 && badge("good", `${passing} passed`);
}

function show() {
  const any = measured.length > 0;
  fill(
    layer,
    set?.regions.map((region) => drawRegion(region, region.name === chosen)),
  );
  byId("regions-csv").hidden = !any;
  byId("regions-file").hidden = !any;
  byId("regions-empty").hidden = any;
  fill(byId("regions-verdict"), summary());
  fill(byId("regions"), any && table(HEADINGS, measured.map(measurementRow), { class: "numbers" }));
  showAnalysis(
    measured.find(({ name }) => name === chosen),
    image,
  );
  showDiagram(measured, chosen, image);
}

function choose(name) {
  chosen = findRegion(name)?.name;
  show();
  showInForm(findRegion(name), set?.regions);
}

/** Shows the warnings that are about the regions. Those about the image stand beside it. */
function showWarnings({ warning_details }) {
  const withCode = (wanted) => warningsOf({ warning_details: warning_details.filter(({ code }) => code === wanted) });
  const otherSize = withCode("regions-other-size");
  const accept = otherSize.length > 0 && button("They lie where they should", "accept size", acceptSize);
  fill(byId("regions-warnings"), otherSize, accept, withCode("pixels-flagged"));
}

const measure = latestOnly(async (outdated) => {
  const subject = image;
  if (!subject) return;
  const result = await get(path`images/${subject.name}/measurements`);
  if (subject !== image || outdated()) return;
  measured = result.regions;
  showWarnings(result);
  show();
});

/**
 * Applies an edit to the set as it is stored now, so that what another tab has added stays.
 * The edit returns the name of the region to choose, if any.
 */
function change(edit) {
  const subject = image;
  const save = async () => {
    const url = path`images/${subject.name}/regions`;
    const stored = await get(url);
    if (!stored.regions?.length) Object.assign(stored, { width: subject.width, height: subject.height, regions: [] });
    const name = edit(stored);
    await put(url, stored);
    if (subject !== image) return;
    set = stored;
    choose(name);
    await measure();
  };
  saving = saving.then(save, save);
  return saving;
}

/** The first of nameFor(1), nameFor(2)... that no region has. */
function freeName(regions, nameFor) {
  let number = 1;
  while (regions.some(({ name }) => name === nameFor(number))) number++;
  return nameFor(number);
}

export function addRegion(region) {
  return change(({ regions }) => {
    const name = freeName(regions, (number) => `${region.shape} ${number}`);
    regions.push({ ...region, name });
    return name;
  });
}

function acceptSize() {
  const { width, height } = image;
  return change((stored) => {
    stored.width = width;
    stored.height = height;
  });
}

async function saveChosen(event) {
  event.preventDefault();
  const oldName = chosen;
  const typed = typedRegion(findRegion(oldName));
  await change((stored) => {
    for (const region of stored.regions.filter(({ against }) => against === oldName)) region.against = typed.name;
    stored.regions = stored.regions.map((region) => (region.name === oldName ? typed : region));
    return typed.name;
  });
}

async function removeChosen() {
  const removed = chosen;
  const dependent = set.regions.filter(({ against }) => against === removed).map(({ name }) => name);
  const detail = dependent.length
    ? `These are compared against it, and will no longer be judged: ${dependent.join(", ")}.`
    : "";
  if (!(await confirmed(`Remove the region ${removed}?`, detail, "Remove"))) return;
  await change((stored) => {
    stored.regions = stored.regions.filter(({ name }) => name !== removed);
    for (const region of stored.regions.filter(({ against }) => against === removed)) {
      delete region.against;
      delete region.tolerance;
    }
  });
}

/** Adds regions that are not there yet. One whose name is taken gets a number, and what is compared with it follows. */
function merge(regions, others) {
  const present = regions.map((region) => JSON.stringify(region));
  const added = others.filter((region) => !present.includes(JSON.stringify(region)));
  const newNames = new Map();
  for (const region of added.filter(({ name }) => regions.some((own) => own.name === name))) {
    const oldName = region.name;
    region.name = freeName([...regions, ...added], (number) => `${oldName} (${number + 1})`);
    newNames.set(oldName, region.name);
  }
  for (const region of added) region.against = newNames.get(region.against) ?? region.against;
  regions.push(...added);
}

async function reuse() {
  const { width, height } = image;
  const source = byId("regions-source").value;
  const other = await get(path`images/${source}/regions`);
  if (!other.regions?.length) throw new InputError(`${source} has no regions.`);
  await change((stored) => {
    // The set records another size, and is warned about, as soon as any of its regions was drawn on one.
    if (other.width && (other.width !== width || other.height !== height)) {
      stored.width = other.width;
      stored.height = other.height;
    }
    merge(stored.regions, other.regions);
  });
}

function offerSources() {
  setOptions(
    byId("regions-source"),
    lab.images.filter((name) => name !== image?.name),
  );
  byId("regions-reuse").parentElement.hidden = byId("regions-source").length === 0;
}

/** Shows the regions of another image, or of none. */
export async function showRegionsOf(next) {
  image = next;
  set = null;
  measured = [];
  abandonDrawing();
  choose(null);
  offerSources();
  fill(byId("regions-warnings"));
  byId("regions-card").hidden = !image;
  if (!image) return;
  byId("regions-csv").href = path`images/${image.name}/measurements.csv`;
  byId("regions-file").href = path`images/${image.name}/regions`;
  byId("regions-file").download = `${image.name}.regions.json`;
  const stored = await get(path`images/${next.name}/regions`);
  if (next !== image) return;
  set = { ...stored, regions: stored.regions ?? [] };
  await measure();
}

byId("tool").addEventListener("change", abandonDrawing);
byId("region-form").addEventListener("submit", saveChosen);
byId("region-remove").addEventListener("click", removeChosen);
byId("region-close").addEventListener("click", () => choose(null));
byId("regions-reuse").addEventListener("click", reuse);
watch(["files"], offerSources);
