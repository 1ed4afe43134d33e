// What the Scene page makes of an image: exports and its gamut.
import { path } from "./api.js";
import { byId, download, facts, fill, hint, html, setOptions, warnings, warningsOf } from "./dom.js";
import { count, fixed } from "./format.js";
import { lab, run, watch } from "./lab.js";

let image = null;

const fileLink = (file) => html("a", { href: path`exports/${file}`, download: file }, file);

/** Offers outputs of another image, or of none. */
export function offerOutputs(next) {
  image = next;
  if (image) byId("download-xyz").href = path`images/${image.name}/download`;
  else byId("download-xyz").removeAttribute("href");
  byId("gamut-card").hidden = true;
  fill(byId("gamut-result"));
  fill(byId("exported"));
  offerMerging();
}

function offerMerging() {
  setOptions(byId("gamut-images"), lab.images.filter((name) => name !== image?.name));
}

function describeFormat() {
  byId("format-description").textContent = lab.status.formats.find(({ name }) => name === byId("format").value)?.description;
}

async function exportImage() {
  const subject = image;
  const result = await run({ kind: "export", image: subject.name, as: byId("format").value });
  if (!result) return;
  download(path`exports/${result.file}`, result.file);
  if (subject !== image) return;
  fill(byId("exported"), fileLink(result.file),
    result.clipped_pixels ? warnings([`${count(result.clipped_pixels)} pixels did not fit this format, and were clipped.`]) : hint("The format clipped nothing."),
    warningsOf(result));
}

function gamutFacts(result) {
  const percent = (value, decimals) => (value === undefined ? "–" : `${fixed(value, decimals)}%`);
  const caveat = result.hollow ? " (too small: go by the hull)" : "";
  const light = result.light_factor;
  return {
    [`Hull volume in CIELAB, ${result.illuminant}`]: count(Math.round(result.hull_volume)),
    "Hull's coverage of Pointer": percent(result.references.pointer?.hull_coverage, 1),
    "Hull's coverage of sRGB": percent(result.references.srgb?.hull_coverage, 1),
    "Volume of the cells": count(Math.round(result.volume)) + caveat,
    "Efficiency": percent(result.efficiency, 1),
    "Pixels used": `${count(result.counts.used)} of ${count(result.counts.total)}`,
    "Colourful pixels used": percent(result.colourful_used, 1),
    "Beyond the optimal solid": percent(result.beyond_optimal, 2),
    "By more than error and noise": percent(result.surely_beyond_optimal, 2),
    ...(light && { "Light that would explain 95% of those": `${fixed(light.p95, 2)} × the plate's` }),
    "Above L* 100": percent(result.above_white, 2),
  };
}

async function computeGamut() {
  const subject = image;
  const images = [subject.name, ...[...byId("gamut-images").selectedOptions].map((option) => option.value)];
  const result = await run({ kind: "gamut", images, edges: byId("gamut-edges").value });
  if (!result || subject !== image) return;
  fill(byId("gamut-result"),
    html("dl", {}, facts({
      "Of": images.join(", "),
      ...gamutFacts(result),
    })),
    warningsOf(result), html("details", {}, html("summary", {}, "Tables, mask and plots"),
      html("ul", { class: "list" }, result.files?.map((file) => html("li", {}, fileLink(file))))));
  // The query keeps the browser from showing an earlier plot of the same name.
  fill(byId("gamut-plots"), result.plots?.map((file) =>
    html("a", { href: path`exports/${file}`, target: "_blank" }, html("img", { src: path`exports/${file}?at=${Date.now()}`, alt: file }))));
  byId("gamut-card").hidden = false;
  await Promise.allSettled([...byId("gamut-plots").querySelectorAll("img")].map((plot) => plot.decode()));
  byId("gamut-card").scrollIntoView({ block: "nearest" });
}

byId("format").addEventListener("change", describeFormat);
byId("export").addEventListener("click", exportImage);
byId("gamut").addEventListener("click", computeGamut);

watch(["files"], offerMerging);
watch(["status"], () => {
  setOptions(byId("format"), lab.status.formats.map(({ name }) => name));
  describeFormat();
});
