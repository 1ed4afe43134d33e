// The Scene page: looking at a developed image, and reading its colours.
import { get, latestOnly, path, request } from "./api.js";
import { banner, byId, facts, fill, hint, html, seriousOf, setOptions, swatch, verdict, warningsOf } from "./dom.js";
import { count, figures, fixed, when } from "./format.js";
import { lab, newestJobs, run, watch } from "./lab.js";
import { offerOutputs } from "./outputs.js";
import { clearReading, luminanceUnit, showNoReading, showReading } from "./reading.js";
import { RegionPicker } from "./region.js";
import { addRegion, attachRegions, drawingTool, showRegionsOf } from "./regions.js";
import { imageName } from "./jobs.js";
import { spectrumPlot } from "./plots.js";
import { link, onOpen, route } from "./router.js";
import { Viewer } from "./viewer.js";

/** The most pixels on the longer side of a rendering. */
const SIDE = 1400;

const viewer = new Viewer(byId("scene-viewer"));
const picker = new RegionPicker(viewer, byId("probe-fields"), () => probe(), { enabled: () => !drawingTool() });
let image = null;
let rendered = { query: "", url: "" };

/** Trims a region to whole blocks of the factor by which the daemon shrinks it, so that the rendering covers it exactly. */
function wholeBlocks([x, y, width, height]) {
  const factor = Math.min(Math.ceil(Math.max(width, height) / SIDE), width, height);
  const region = [x, y, width - (width % factor), height - (height % factor)];
  return { region, side: Math.max(Math.max(region[2], region[3]) / factor, 16) };
}

/** The query for the range of the false colours: empty unless both ends are typed and can be divided. */
function scaleQuery() {
  const [low, high] = ["scale-low", "scale-high"].map((id) => byId(id).valueAsNumber);
  const linear = byId("scale-linear").checked;
  return low < high && (linear || low > 0) ? String(new URLSearchParams({ low, high, linear })) : "";
}

const showLegend = latestOnly(async () => {
  const subject = image;
  if (!subject || byId("view").value !== "luminance") return;
  const bands = await get(`${path`images/${subject.name}/scale`}?${scaleQuery()}`);
  const digits = Math.max(2, Math.ceil(Math.log10(Math.abs(bands.at(-1).luminance / (bands.at(-1).luminance - bands.at(-2).luminance)))) + 2);
  fill(byId("legend"),
    bands.map(({ luminance, colour }, i) => html("span", {}, swatch(colour), i ? figures(luminance, digits) : "below")),
    html("span", {}, luminanceUnit(subject.metadata)));
});

const render = latestOnly(async () => {
  const subject = image;
  if (!subject) return;
  const { region, side } = wholeBlocks(viewer.region);
  const [stops, view, overlay] = ["stops", "view", "overlay"].map((id) => byId(id).value);
  const query = `${path`images/${subject.name}/preview`}?${new URLSearchParams({ region, side, stops, view, overlay })}&${scaleQuery()}`;
  if (query === rendered.query) return;
  const blob = await (await request("GET", query)).blob();
  if (subject !== image) return;
  URL.revokeObjectURL(rendered.url);
  rendered = { query, url: URL.createObjectURL(blob) };
  viewer.show(rendered.url, region);
});

const probe = latestOnly(async () => {
  const subject = image;
  fill(byId("spectrum"));
  if (!subject || !picker.region) return;
  try {
    const reading = await get(path`images/${subject.name}/probe?region=${picker.region}`);
    if (subject === image) showReading(reading, subject);
  } catch (error) {
    if (subject === image) showNoReading(`No reading: ${error.message}.`);
  }
});

const isEstimate = (metadata) => !!metadata.relit || metadata.observer === 10;

async function showSpectrum() {
  const [subject, region] = [image, picker.region];
  fill(byId("spectrum"), hint("Estimating…"));
  const result = await get(path`images/${subject.name}/spectrum?region=${region}`).finally(() => fill(byId("spectrum")));
  if (subject !== image || region !== picker.region) return;
  const { spectrum } = result.readings[0];
  const known = (subject.metadata.warning_details ?? []).map(({ text }) => text);
  const csv = spectrum && ["wavelength,estimated reflectance", ...spectrum.wavelengths.map((nm, i) => `${nm},${spectrum.values[i]}`), ""];
  fill(byId("spectrum"), spectrum && [
    spectrumPlot("Reflectance, estimated from the filters", spectrum),
    html("a", { href: `data:text/csv,${encodeURIComponent(csv.join("\n"))}`, download: `${subject.name} ${region.join("-")}.csv` }, "As CSV"),
  ], warningsOf({ warning_details: result.warning_details.filter(({ text }) => !known.includes(text)) }));
}

async function relight(event) {
  event.preventDefault();
  const result = await run({
    kind: "develop", shoot: image.name, calibration: calibrationName(image.metadata),
    relight: byId("relight-light").value.trim() || undefined, observer: Number(byId("relight-observer").value),
  });
  if (result) location.hash = link("scene", imageName(result));
}

const calibrationName = (metadata) => metadata.calibration?.file?.split(/[\\/]/).at(-1).replace(/\.json$/, "");

function showFacts({ width, height, metadata }) {
  const judged = metadata.calibration?.verdict;
  const [worst, ...others] = seriousOf(metadata);
  fill(byId("image-verdict"), worst && banner("bad", "Do not rely on these numbers", worst.text, others.length > 0 && ` (and ${others.length} more)`));
  fill(byId("image-warnings"), isEstimate(metadata) && hint("These colours come from estimated spectra. They were not measured."), warningsOf(metadata));
  fill(byId("image-facts"), facts({
    ...(metadata.simulated && { "Source": html("span", { class: "badge" }, "simulated") }),
    ...(isEstimate(metadata) && { "Estimated for": `${metadata.relit ?? "its own light"}, ${metadata.observer ?? 2}° observer` }),
    "Size": `${width} × ${height}`,
    "White XYZ": metadata.white.map((value) => figures(value)).join(", "),
    "Calibration": calibrationName(metadata) ?? "–",
    ...(judged && { "Its verdict": verdict(judged.pass), "Its cross-validated ΔE00": fixed(judged.cross_validated_delta_e00?.mean) }),
    "Developed": when(metadata.created),
    "Clipped pixels": count(metadata.clipped_pixels),
  }));
}

function setImage(next) {
  const sameSize = next?.width === image?.width && next?.height === image?.height;
  image = next;
  rendered.query = "";
  viewer.image.removeAttribute("href");
  viewer.setSize(image?.width ?? 0, image?.height ?? 0);
  if (!sameSize) picker.set(null);
  byId("scene-tools").disabled = !image;
  byId("relight-form").hidden = byId("estimate").hidden = !lab.shoots.some(({ name }) => name === image?.name);
  clearReading();
  showRegionsOf(image);
  offerOutputs(image);
  if (image) showFacts(image);
  else for (const id of ["image-facts", "image-warnings", "image-verdict"]) fill(byId(id));
  showView();
  probe();
}

function defaultImage() {
  const developed = newestJobs().find((job) => job.result?.image && lab.images.includes(job.name));
  return lab.images.find((name) => name === image?.name) ?? developed?.name ?? lab.images.at(-1);
}

/** Loads the image that the address names, unless it is on the screen and has not been developed again. */
const load = latestOnly(async (outdated) => {
  const name = route().subject || defaultImage();
  if (route().page !== "scene") return;
  if (!name) return setImage(null);
  try {
    const next = { name, ...(await get(path`images/${name}`)) };
    byId("image").value = name;
    if (!outdated() && JSON.stringify(next) !== JSON.stringify(image)) setImage(next);
  } catch (error) {
    setImage(null);
    throw error;
  }
});

function showView() {
  const falseColour = byId("view").value === "luminance";
  const stops = byId("stops").valueAsNumber;
  byId("scale").hidden = !falseColour || !image;
  byId("stops").parentElement.hidden = falseColour;
  showLegend();
  byId("stops-value").value = `${stops > 0 ? "+" : ""}${fixed(stops, 1)} EV`;
  render();
}

for (const id of ["view", "overlay", "stops", "scale-low", "scale-high", "scale-linear"]) byId(id).addEventListener("input", showView);
byId("image").addEventListener("change", ({ target }) => (location.hash = link("scene", target.value)));
byId("zoom-in").addEventListener("click", () => viewer.zoomBy(2));
byId("zoom-out").addEventListener("click", () => viewer.zoomBy(0.5));
byId("zoom-fit").addEventListener("click", () => viewer.fit());
byId("keep").addEventListener("click", () => addRegion({ shape: "rectangle", box: picker.region }));
byId("estimate").addEventListener("click", showSpectrum);
byId("relight-form").addEventListener("submit", relight);
viewer.addEventListener("view", render);
attachRegions(viewer);

watch(["status"], () => {
  setOptions(byId("overlay"), [["", "nothing"], "clipped", ...lab.status.gamuts.map((name) => [name, `outside ${name}`])]);
});
watch(["files"], () => {
  setOptions(byId("image"), lab.images);
  load();
});
onOpen("scene", load);
setImage(null);
