// What the Scene page makes of an image: exports and its gamut.
import { path } from "./api.js";
import { byId, download, facts, fill, hint, html, setOptions, table, warnings, warningsOf } from "./dom.js";
import { count, fixed, parseNumbers } from "./format.js";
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
  byId("gamut-images").parentElement.hidden = byId("gamut-apart").hidden = byId("gamut-images").length === 0;
}

const formats = () => [...lab.status.formats, ...lab.status.cube_formats];

/** Describes the format, and offers the options that it takes: those whose data-for names it, or "colour" unless it is a cube. */
function describeFormat() {
  const chosen = byId("format").value;
  const kind = lab.status.cube_formats.some(({ name }) => name === chosen) ? "cube" : "colour";
  byId("format-description").textContent = formats().find(({ name }) => name === chosen)?.description;
  for (const label of byId("export-options").querySelectorAll("[data-for]")) {
    label.hidden = ![chosen, kind].some((name) => label.dataset.for.split(" ").includes(name));
  }
}

function exportOptions() {
  const lengths = { region: 4, grid: 2, white: 3 };
  const value = ({ name, type, checked, value: text }) => {
    if (type === "checkbox") return checked;
    if (name in lengths) return parseNumbers(text.replace(/[x×]/i, " "), lengths[name], `The ${name}`);
    return type === "number" ? Number(text) : text;
  };
  const given = [...byId("export-options").querySelectorAll("label:not([hidden]) [name]")].filter((input) => input.value !== "");
  return Object.fromEntries(given.map((input) => [input.name, value(input)]));
}

/** The file that must go with an export, if there is one. */
function companion(file) {
  if (file.endsWith(".npy")) return `${file}.json`;
  return file.endsWith(".img") && file.replace(/img$/, "hdr");
}

async function exportImage() {
  const subject = image;
  const result = await run({ kind: "export", image: subject.name, as: byId("format").value, ...exportOptions() });
  if (!result) return;
  download(path`exports/${result.file}`, result.file);
  if (subject !== image) return;
  fill(byId("exported"), fileLink(result.file), companion(result.file) && html("p", {}, "With it: ", fileLink(companion(result.file))),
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

function comparisonTable({ names, gamuts }) {
  const columns = gamuts.map(gamutFacts);
  const labels = [...new Set(columns.flatMap(Object.keys))];
  return table(["Measure", ...names], labels.map((label) => [label, ...columns.map((column) => column[label] ?? "–")]), { class: "numbers" });
}

async function computeGamut(apart) {
  const subject = image;
  const images = [subject.name, ...[...byId("gamut-images").selectedOptions].map((option) => option.value)];
  if (apart && images.length < 2) throw new Error("Choose the other images to set beside this one.");
  const result = await run({
    kind: "gamut", images, apart, edges: byId("gamut-edges").value,
    illuminant: byId("gamut-light").value.trim() || undefined, adapt: byId("gamut-adapt").value || undefined,
  });
  if (!result || subject !== image) return;
  // The query keeps the browser from showing an earlier file of the same name.
  const fresh = (file) => path`exports/${file}?at=${Date.now()}`;
  const report = result.files.find((file) => file.endsWith(".html"));
  fill(byId("gamut-result"), warningsOf(result),
    apart ? comparisonTable(result) : html("dl", {}, facts({ "Of": images.join(", "), ...gamutFacts(result) })),
    html("a", { id: "gamut-report", href: fresh(report), target: "_blank" }, "Open the report, with the solid that turns"),
    html("details", {}, html("summary", {}, "Tables and other files"),
      html("ul", { class: "list" }, result.files.map((file) => html("li", {}, fileLink(file))))));
  fill(byId("gamut-plots"), result.plots?.map((file) =>
    html("a", { href: fresh(file), target: "_blank" }, html("img", { src: fresh(file), alt: file }))));
  byId("gamut-card").hidden = false;
  await Promise.allSettled([...byId("gamut-plots").querySelectorAll("img")].map((plot) => plot.decode()));
  byId("gamut-card").scrollIntoView({ block: "start" });
}

byId("format").addEventListener("change", describeFormat);
byId("export").addEventListener("click", exportImage);
byId("gamut").addEventListener("click", () => computeGamut(false));
byId("gamut-apart").addEventListener("click", () => computeGamut(true));

watch(["files"], offerMerging);
watch(["status"], () => {
  setOptions(byId("format"), formats().map(({ name }) => name));
  describeFormat();
});
