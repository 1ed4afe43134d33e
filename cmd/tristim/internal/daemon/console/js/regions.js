// The regions that are stored with the Scene page's image: their list, their editor and their measurements.
import { get, latestOnly, path, put } from "./api.js";
import { showAnalysis, showDiagram } from "./analysis.js";
import { confirmed } from "./confirm.js";
import { badge, button, byId, fill, html, labSwatch, setOptions, table, verdict, warningsOf } from "./dom.js";
import { figures, fixed, parseNumbers } from "./format.js";
import { lab, watch } from "./lab.js";
import { drawRegion, enableDrawing } from "./shapes.js";

/** The value of the "against" menu that stands for a typed target. Regions' values begin with REGION. */
const [TARGET, REGION] = ["target", "region:"];

let layer;
let abandonDrawing;
let image = null;
let set = null;
let measured = [];
let chosen = null;
/** Changes are made one after another, so that none is lost to a slow reply. */
let saving = Promise.resolve();

export const drawingTool = () => byId("tool").value;

const field = (name) => byId(`region-${name}`);

const findRegion = (name) => set?.regions.find((region) => region.name === name);

function measurementRow({ name, shape, reading, problem, delta_e00, pass, tolerance, against, target }) {
  const choice = button(name, `region ${name}`, () => choose(name));
  choice.ariaPressed = name === chosen;
  const values = reading ? [figures(reading.luminance), ...reading.xy.map((v) => fixed(v, 4)), ...reading.lab.map((v) => fixed(v))] : [];
  return [
    html("span", { class: "bar" }, reading && labSwatch(reading.lab), choice), shape, ...Array.from({ length: 6 }, (_, i) => values[i] ?? "–"),
    against ?? (target ? "target" : "–"), [fixed(delta_e00), !!tolerance && ` of ${tolerance}`],
    problem ? html("span", { title: problem }, badge("bad", "not read")) : pass != null && verdict(pass),
  ];
}

function show() {
  fill(layer, set?.regions.map((region) => drawRegion(region, region.name === chosen)));
  byId("regions-csv").hidden = byId("regions-file").hidden = measured.length === 0;
  byId("regions-empty").hidden = measured.length > 0;
  fill(byId("regions"), measured.length > 0 &&
    table(["Region", "Shape", "Y", "x", "y", "L*", "a*", "b*", "Against", "ΔE00", "Verdict"], measured.map(measurementRow), { class: "numbers" }));
  showAnalysis(measured.find(({ name }) => name === chosen), image);
  showDiagram(measured, chosen, image);
}

function choose(name) {
  const region = findRegion(name);
  chosen = region?.name;
  field("form").hidden = !region;
  show();
  if (!region) return;
  const others = set.regions.filter((other) => other !== region).map((other) => [REGION + other.name, other.name]);
  setOptions(field("against"), [["", "nothing"], [TARGET, "a target L*a*b*"], ...others]);
  field("name").value = region.name;
  field("place").value = region.box?.join(", ") ?? region.points.map((point) => point.join(", ")).join("; ");
  field("place-label").textContent = region.box ? "x, y, width, height" : "Points: x, y; …";
  field("cells").value = region.rows ? `${region.rows} x ${region.columns}` : "";
  field("cells").parentElement.hidden = region.shape !== "grid";
  field("against").value = region.against ? REGION + region.against : region.target ? TARGET : "";
  field("target").value = region.target?.join(", ") ?? "";
  field("tolerance").value = region.tolerance ?? "";
  showComparisonFields();
  field("form").scrollIntoView({ block: "nearest" });
}

function showComparisonFields() {
  field("target").parentElement.hidden = field("against").value !== TARGET;
  field("tolerance").parentElement.hidden = !field("against").value;
}

const measure = latestOnly(async (outdated) => {
  const subject = image;
  if (!subject) return;
  const result = await get(path`images/${subject.name}/measurements`);
  if (subject !== image || outdated()) return;
  measured = result.regions;
  const own = result.warning_details.filter(({ code }) => ["regions-other-size", "pixels-flagged"].includes(code));
  fill(byId("regions-warnings"), warningsOf({ warning_details: own }));
  show();
});

/** Applies an edit to the set as it is stored now, so that what another tab has added stays. It returns the region to choose. */
function change(edit) {
  const subject = image;
  saving = saving.catch(() => {}).then(async () => {
    const url = path`images/${subject.name}/regions`;
    const stored = await get(url);
    if (!stored.regions?.length) Object.assign(stored, { width: subject.width, height: subject.height, regions: [] });
    const name = edit(stored);
    await put(url, stored);
    if (subject !== image) return;
    set = stored;
    choose(name);
    await measure();
  });
  return saving;
}

export const addRegion = (region) => change(({ regions }) => {
  let number = 1;
  while (regions.some(({ name }) => name === `${region.shape} ${number}`)) number++;
  regions.push({ ...region, name: `${region.shape} ${number}` });
  return regions.at(-1).name;
});

function typedRegion({ shape, box }) {
  const against = field("against").value;
  const region = { name: field("name").value.trim(), shape };
  if (box) region.box = parseNumbers(field("place").value, 4, "The place");
  else region.points = field("place").value.split(";").map((point) => parseNumbers(point, 2, "Each point"));
  if (shape === "grid") [region.rows, region.columns] = parseNumbers(field("cells").value.replace(/[x×]/i, " "), 2, "Rows x columns");
  if (against === TARGET) region.target = parseNumbers(field("target").value, 3, "The target");
  else if (against) region.against = against.slice(REGION.length);
  if (against && field("tolerance").value) region.tolerance = field("tolerance").valueAsNumber;
  return region;
}

async function saveChosen(event) {
  event.preventDefault();
  const oldName = chosen;
  const typed = typedRegion(findRegion(oldName));
  await change((stored) => {
    for (const region of stored.regions) if (region.against === oldName) region.against = typed.name;
    stored.regions = stored.regions.map((region) => (region.name === oldName ? typed : region));
    return typed.name;
  });
}

async function removeChosen() {
  const removed = chosen;
  const dependent = set.regions.filter(({ against }) => against === removed).map(({ name }) => name);
  const detail = dependent.length ? `These are compared against it, and will no longer be judged: ${dependent.join(", ")}.` : "";
  if (!(await confirmed(`Remove the region ${removed}?`, detail, "Remove"))) return;
  await change((stored) => {
    stored.regions = stored.regions.filter(({ name }) => name !== removed);
    for (const region of stored.regions) if (region.against === removed) region.against = region.tolerance = undefined;
  });
}

/** Adds another image's regions to this one's. Those whose names are taken stay as they are. */
async function reuse() {
  const source = byId("regions-source").value;
  const other = await get(path`images/${source}/regions`);
  if (!other.regions?.length) throw new Error(`${source} has no regions.`);
  await change((stored) => {
    if (other.width) Object.assign(stored, { width: other.width, height: other.height });
    stored.regions.push(...other.regions.filter(({ name }) => !stored.regions.some((own) => own.name === name)));
  });
}

function offerSources() {
  setOptions(byId("regions-source"), lab.images.filter((name) => name !== image?.name));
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
  set = stored;
  await measure();
}

export function attachRegions(viewer) {
  layer = viewer.addLayer();
  abandonDrawing = enableDrawing(viewer, drawingTool, addRegion);
  byId("tool").addEventListener("change", abandonDrawing);
}

field("form").addEventListener("submit", saveChosen);
field("against").addEventListener("change", showComparisonFields);
field("remove").addEventListener("click", removeChosen);
field("close").addEventListener("click", () => choose(null));
byId("regions-reuse").addEventListener("click", reuse);
watch(["files"], offerSources);
