// What a region's measurement shows: its ranges, a line's profile, a grid's uniformity, and all regions' chromaticities.
import { get, path } from "./api.js";
import { byId, facts, fill, hint, html, svg, table, warnings } from "./dom.js";
import { count, figures, fixed } from "./format.js";
import { linePlot } from "./plots.js";
import { luminanceUnit } from "./reading.js";

let outlines;

function ranges({ xyz, lab, spread, minimum, maximum }) {
  const rows = (key, means, names, write) =>
    names.map((name, i) => [name, ...[means[i], spread[key][i], minimum[key][i], maximum[key][i]].map((value) => write(value))]);
  return table(["Value", "mean", "s.d.", "min", "max"],
    [...rows("xyz", xyz, ["X", "Y", "Z"], figures), ...rows("lab", lab, ["L*", "a*", "b*"], fixed)], { class: "numbers" });
}

const profilePlot = (profile, image) => linePlot({
  title: `Luminance along the line, ${luminanceUnit(image.metadata)}`,
  series: [profile.map(({ distance, xyz }) => [distance, xyz[1]])],
  ends: [profile[0], profile.at(-1)].map(({ x, y }) => `${x}, ${y}`),
  gapsOver: 1.5, // no two neighbours are farther apart, so a longer step is over flagged pixels
});

function uniformityGrid({ cells, luminance, delta_uv, delta_e00 }, columns) {
  const brightest = Math.max(...cells.map((cell) => cell?.luminance ?? 0));
  const grid = html("div", { class: "cells" }, cells.map((cell) =>
    html("span", { title: cell ? `Y ${figures(cell.luminance)}` : "" }, cell ? fixed((100 * cell.luminance) / brightest, 1) : "–")));
  grid.style.gridTemplateColumns = `repeat(${columns}, 1fr)`;
  return [
    hint("Each cell's luminance, in percent of the brightest"), html("div", { class: "scroll", tabindex: 0 }, grid),
    delta_uv == null ? warnings(["A cell is wholly clipped or out of frame, so there are no figures of uniformity."]) : html("dl", {}, facts({
      "Darkest of brightest": `${fixed(luminance, 1)}%`,
      "Largest Δu′v′ between cells": fixed(delta_uv, 4),
      "Largest ΔE00 from the mean": fixed(delta_e00),
    })),
  ];
}

export function showAnalysis(measurement, image) {
  const { reading, problem, profile, uniformity, columns } = measurement ?? {};
  fill(byId("region-analysis"), problem && warnings([`Not read: ${problem}.`]), profile && profilePlot(profile, image),
    uniformity && uniformityGrid(uniformity, columns), reading && [ranges(reading), hint(`${count(reading.pixels)} pixels`)]);
}

/** Draws the regions, and the image's white as a cross, in the CIE 1976 diagram. */
export async function showDiagram(measured, chosen, image) {
  const [scale, left, bottom] = [420, 30, 268];
  const read = measured.filter(({ reading }) => reading);
  const { locus, srgb } = await (outlines ??= get(path`chromaticity`).catch((error) => {
    outlines = null;
    throw error;
  }));
  byId("diagram-card").hidden = read.length === 0;
  if (read.length === 0) return;
  const place = ([u, v]) => [left + u * scale, bottom - v * scale];
  const polygon = (style, points) => svg("polygon", { class: style, points: points.map(place).join(" ") });
  const [X, Y, Z] = image.metadata.white;
  const white = place([4 * X, 9 * Y].map((value) => value / (X + 15 * Y + 3 * Z)));
  const ticks = [0, 0.2, 0.4, 0.6].map((t) => [
    svg("path", { class: "grid", d: `M${place([t, 0])}L${place([t, 0.6])}M${place([0, t])}L${place([0.6, t])}` }),
    svg("text", { x: place([t, 0])[0], y: bottom + 13, "text-anchor": "middle" }, t === 0.6 ? "u′ 0.6" : String(t)),
    svg("text", { x: left - 3, y: place([0, t])[1] + 3, "text-anchor": "end" }, t === 0.6 ? "v′ 0.6" : String(t)),
  ]);
  const points = read.map(({ name, reading }) => {
    const [cx, cy] = place(reading.uv);
    const dot = svg("circle", { class: "colour", cx, cy, r: name === chosen ? 6 : 4 }, svg("title", {}, name));
    dot.style.fill = `lab(${reading.lab.join(" ")})`;
    return [dot, name === chosen && svg("text", { class: "name", x: cx + 9, y: cy + 3 }, name)];
  });
  fill(byId("diagram"), svg("svg", { class: "plot", viewBox: "0 0 320 286", role: "img", "aria-label": "Chromaticity diagram" },
    ticks, polygon("series", locus), polygon("series second", srgb), points,
    svg("path", { class: "series", d: `M${white}m-5,0h10m-5,-5v10` })));
}
