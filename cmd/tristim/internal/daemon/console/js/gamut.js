// The gamut of the Scene page's image, alone, merged with others or beside them.
import { InputError, path } from "./api.js";
import { byId, facts, fill, html, setOptions, table, warningsOf } from "./dom.js";
import { fileLink } from "./exports.js";
import { count, fixed } from "./format.js";
import { lab, run, watch } from "./lab.js";

let image = null;

/** Offers the gamut of another image, or of none. */
export function offerGamut(next) {
  image = next;
  byId("gamut-card").hidden = true;
  fill(byId("gamut-result"));
  offerOtherImages();
}

function offerOtherImages() {
  const others = lab.images.filter((name) => name !== image?.name);
  setOptions(byId("gamut-images"), others);
  byId("gamut-images").parentElement.hidden = others.length === 0;
  byId("gamut-apart").hidden = others.length === 0;
}

function gamutFacts(result) {
  const percent = (value, decimals) => (value === undefined ? "–" : `${fixed(value, decimals)}%`);
  const caveat = result.hollow ? " (too small: go by the hull)" : "";
  const light = result.light_factor;
  return {
    [`Hull volume in CIELAB, ${result.illuminant}`]: count(Math.round(result.hull_volume)),
    "Hull's coverage of Pointer": percent(result.references?.pointer?.hull_coverage, 1),
    "Hull's coverage of sRGB": percent(result.references?.srgb?.hull_coverage, 1),
    "Volume of the cells": count(Math.round(result.volume)) + caveat,
    Efficiency: percent(result.efficiency, 1),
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
  return table(
    ["Measure", ...names],
    labels.map((label) => [label, ...columns.map((column) => column[label] ?? "–")]),
    { class: "numbers" },
  );
}

async function computeGamut(apart) {
  const subject = image;
  const images = [subject.name, ...[...byId("gamut-images").selectedOptions].map((option) => option.value)];
  if (apart && images.length < 2) throw new InputError("Choose the other images to set beside this one.");
  const result = await run({
    kind: "gamut",
    images,
    apart,
    observer: subject.metadata.observer === 10 ? 10 : undefined,
    edges: byId("gamut-edges").value,
    illuminant: byId("gamut-light").value.trim() || undefined,
    adapt: byId("gamut-adapt").value || undefined,
  });
  if (!result || subject !== image) return;
  // The query keeps the browser from showing an earlier file of the same name.
  const fresh = (file) => path`exports/${file}?at=${Date.now()}`;
  const report = result.files.find((file) => file.endsWith(".html"));
  fill(
    byId("gamut-result"),
    warningsOf(result),
    apart ? comparisonTable(result) : html("dl", {}, facts({ Of: images.join(", "), ...gamutFacts(result) })),
    html(
      "a",
      { id: "gamut-report", href: fresh(report), target: "_blank" },
      "Open the report, with the solid that turns",
    ),
    html(
      "details",
      {},
      html("summary", {}, "Tables and other files"),
      html(
        "ul",
        { class: "list" },
        result.files.map((file) => html("li", {}, fileLink(file))),
      ),
    ),
  );
  fill(
    byId("gamut-plots"),
    result.plots?.map((file) =>
      html("a", { href: fresh(file), target: "_blank" }, html("img", { src: fresh(file), alt: file })),
    ),
  );
  byId("gamut-card").hidden = false;
  await Promise.allSettled([...byId("gamut-plots").querySelectorAll("img")].map((plot) => plot.decode()));
  byId("gamut-card").scrollIntoView({ block: "start" });
}

byId("gamut").addEventListener("click", () => computeGamut(false));
byId("gamut-apart").addEventListener("click", () => computeGamut(true));
watch(["files"], offerOtherImages);
