// What a region's measurement shows: its ranges, a line's profile and a grid's uniformity.
import { byId, facts, fill, hint, html, table, warnings } from "./dom.js";
import { count, figures, fixed } from "./format.js";
import { linePlot } from "./plots.js";
import { luminanceUnit } from "./reading.js";

function ranges({ xyz, lab, spread, minimum, maximum }) {
  const rows = (key, means, names, write) =>
    names.map((name, i) => [
      name,
      ...[means[i], spread[key][i], minimum[key][i], maximum[key][i]].map((value) => write(value)),
    ]);
  return table(
    ["Value", "mean", "s.d.", "min", "max"],
    [...rows("xyz", xyz, ["X", "Y", "Z"], figures), ...rows("lab", lab, ["L*", "a*", "b*"], fixed)],
    { class: "numbers" },
  );
}

const profilePlot = (profile, image) =>
  linePlot({
    title: `Luminance along the line, ${luminanceUnit(image.metadata)}`,
    series: [profile.map(({ distance, xyz }) => [distance, xyz[1]])],
    ends: [profile[0], profile.at(-1)].map(({ x, y }) => `${x}, ${y}`),
    gapsOver: 1.5, // no two neighbours are farther apart, so a longer step is over flagged pixels
  });

function uniformityGrid({ cells, luminance, delta_uv, delta_e00 }, columns) {
  const brightest = Math.max(...cells.map((cell) => cell?.luminance ?? 0));
  const grid = html(
    "div",
    { class: "cells" },
    cells.map((cell) =>
      html(
        "span",
        { title: cell ? `Y ${figures(cell.luminance)}` : "" },
        cell ? fixed((100 * cell.luminance) / brightest, 1) : "–",
      ),
    ),
  );
  grid.style.gridTemplateColumns = `repeat(${columns}, 1fr)`;
  return [
    hint("Each cell's luminance, in percent of the brightest"),
    html("div", { class: "scroll", tabindex: 0 }, grid),
    delta_uv == null
      ? warnings(["Too much of a cell is clipped or out of frame, so there are no figures of uniformity."])
      : html(
          "dl",
          {},
          facts({
            "Darkest of brightest": `${fixed(luminance, 1)}%`,
            "Largest Δu′v′ between cells": fixed(delta_uv, 4),
            "Largest ΔE00 from the mean": fixed(delta_e00),
          }),
        ),
  ];
}

export function showAnalysis(measurement, image) {
  const { reading, problem, profile, uniformity, columns } = measurement ?? {};
  fill(
    byId("region-analysis"),
    problem && warnings([`${reading ? "Not judged" : "Not read"}: ${problem}.`]),
    profile && profilePlot(profile, image),
    uniformity && uniformityGrid(uniformity, columns),
    reading && [ranges(reading), hint(`${count(reading.pixels)} pixels. The mean L*a*b* is that of the mean XYZ.`)],
  );
}
