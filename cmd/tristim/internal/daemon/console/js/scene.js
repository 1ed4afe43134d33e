// The Scene page: looking at a developed image, and reading its colours.
import { get, latestOnly, path } from "./api.js";
import { byId, facts, fill, hint, html, setOptions, verdict, warningsOf } from "./dom.js";
import { clearSpectrum, offerEstimates, showSpectrum } from "./estimates.js";
import { offerExports } from "./exports.js";
import { count, figures, fixed, stem, when } from "./format.js";
import { offerGamut } from "./gamut.js";
import { lab, newestJobs, watch } from "./lab.js";
import { RegionPicker } from "./picker.js";
import { clearReading, imageVerdict, showNoReading, showReading } from "./reading.js";
import { addRegion, drawingTool, showRegionsOf } from "./regions.js";
import { showPictureOf, viewer } from "./rendering.js";
import { link, onOpen, route } from "./router.js";

const picker = new RegionPicker(viewer, byId("probe-fields"), () => probe(), { enabled: () => !drawingTool() });
let image = null;

const probe = latestOnly(async () => {
  const subject = image;
  clearSpectrum();
  if (!subject || !picker.region) return;
  try {
    const reading = await get(path`images/${subject.name}/probe?region=${picker.region}`);
    if (subject === image) showReading(reading, subject);
  } catch (error) {
    if (subject === image) showNoReading(`No reading: ${error.message}.`);
  }
});

const isEstimate = (metadata) => !!metadata.relit || metadata.observer === 10;

function showFacts({ width, height, metadata }) {
  const judged = metadata.calibration?.verdict;
  fill(byId("image-verdict"), imageVerdict(metadata));
  fill(
    byId("image-warnings"),
    isEstimate(metadata) && hint("These colours come from estimated spectra. They were not measured."),
    warningsOf(metadata),
  );
  fill(
    byId("image-facts"),
    facts({
      ...(metadata.simulated && { Source: html("span", { class: "badge" }, "simulated") }),
      ...(isEstimate(metadata) && {
        "Estimated for": `${metadata.relit ?? "its own light"}, ${metadata.observer ?? 2}° observer`,
      }),
      Size: `${width} × ${height}`,
      "White XYZ": metadata.white.map((value) => figures(value)).join(", "),
      Calibration: stem(metadata.calibration?.file) ?? "–",
      ...(judged && {
        "Its verdict": verdict(judged.pass),
        "Its cross-validated ΔE00": fixed(judged.cross_validated_delta_e00?.mean),
      }),
      Developed: when(metadata.created),
      "Clipped pixels": count(metadata.clipped_pixels),
    }),
  );
}

function setImage(next) {
  const sameSize = next?.width === image?.width && next?.height === image?.height;
  image = next;
  if (!sameSize) picker.set(null);
  byId("scene-tools").disabled = !image;
  clearReading();
  showPictureOf(image);
  showRegionsOf(image);
  offerEstimates(image);
  offerExports(image);
  offerGamut(image);
  if (image) showFacts(image);
  else for (const id of ["image-facts", "image-warnings", "image-verdict"]) fill(byId(id));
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

byId("image").addEventListener("change", ({ target }) => (location.hash = link("scene", target.value)));
byId("keep").addEventListener("click", () => addRegion({ shape: "rectangle", box: picker.region }));
byId("estimate").addEventListener("click", () => showSpectrum(picker.region));

watch(["files"], () => {
  setOptions(byId("image"), lab.images);
  load();
});
onOpen("scene", load);
setImage(null);
