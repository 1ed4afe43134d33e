// What the Scene page estimates from the shoot behind its image: a region's spectrum, and the image under another light.
import { InputError, get, path } from "./api.js";
import { byId, fill, hint, html, warningsOf } from "./dom.js";
import { stem } from "./format.js";
import { findShoot, run } from "./lab.js";
import { spectrumPlot } from "./plots.js";
import { link } from "./router.js";

let image = null;
/** The region whose spectrum is on the screen, or on its way. */
let wanted = null;

/** Offers the estimates of another image, or of none. */
export function offerEstimates(next) {
  image = next;
  byId("relight-form").hidden = !findShoot(image?.name);
  byId("estimate").hidden = !findShoot(image?.name);
}

export function clearSpectrum() {
  wanted = null;
  fill(byId("spectrum"));
}

function csvLink({ wavelengths, values }, name) {
  const rows = ["wavelength,estimated reflectance", ...wavelengths.map((nm, i) => `${nm},${values[i]}`)];
  return html("a", { href: `data:text/csv,${encodeURIComponent(rows.join("\n") + "\n")}`, download: name }, "As CSV");
}

export async function showSpectrum(region) {
  const { name, metadata } = image;
  wanted = region;
  fill(byId("spectrum"), hint("Estimating…"));
  const stopWaiting = () => wanted === region && fill(byId("spectrum"));
  const result = await get(path`images/${name}/spectrum?region=${region}`).finally(stopWaiting);
  if (wanted !== region) return;
  const { spectrum } = result.readings[0];
  const known = (metadata.warning_details ?? []).map(({ text }) => text);
  fill(
    byId("spectrum"),
    spectrum && spectrumPlot("Reflectance, estimated from the filters", spectrum),
    spectrum && csvLink(spectrum, `${name} ${region.join("-")}.csv`),
    warningsOf({ warning_details: result.warning_details.filter(({ text }) => !known.includes(text)) }),
  );
}

async function relight(event) {
  event.preventDefault();
  const light = byId("relight-light").value.trim() || undefined;
  const observer = Number(byId("relight-observer").value);
  if (!light && observer === 2) throw new InputError("Name another light, or choose the 10° observer.");
  const calibration = stem(image.metadata.calibration?.file);
  const result = await run({ kind: "develop", shoot: image.name, calibration, relight: light, observer });
  if (result) location.hash = link("scene", stem(result.file));
}

byId("relight-form").addEventListener("submit", relight);
