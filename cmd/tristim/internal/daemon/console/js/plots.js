// Small grey plots.
import { svg } from "./dom.js";

const label = (x, y, anchor, text) => svg("text", { x, y, "text-anchor": anchor }, text);

/** The least of 1, 1.5, 2, 3 or 5 times a power of ten that is not below a value. */
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 1.5, 2, 3, 5, 10].find((step) => step * power >= value);
}

/** Draws shares of the pixels from black to saturation. Heights are square roots, so that small highlights show. */
export function histogram(shares) {
  const [width, height] = [320, 48];
  const step = width / shares.length;
  const tallest = Math.max(...shares);
  const bars = shares.map((share, i) => {
    const bar = share && Math.max(1, height * Math.sqrt(share / tallest));
    return svg("rect", { x: i * step, y: height - bar, width: step - 1, height: bar });
  });
  return svg(
    "svg",
    { class: "plot", viewBox: `0 0 ${width} ${height + 16}`, role: "img", "aria-label": "Histogram" },
    svg("path", { class: "grid", d: `M0,${height}H${width}` }),
    bars,
    label(0, height + 13, "start", "0"),
    label(width / 2, height + 13, "middle", "50%"),
    label(width, height + 13, "end", "saturation"),
  );
}

/** Draws one or two series of [x, y] on an axis that takes in y = 0, the second dashed. ends label the x axis.
 * A line is broken where x steps by more than gapsOver. */
export function linePlot({ title, series, ends, width = 320, height: tall = 130, dots = false, gapsOver = Infinity }) {
  const [left, right, top, bottom] = [46, width - 6, 22, tall - 18];
  const xs = series.flat().map(([x]) => x);
  const [first, last] = [Math.min(...xs), Math.max(...xs)];
  const most = roundUp(Math.max(...series.flat().map(([, y]) => y), 0) || 1);
  const lowest = Math.min(...series.flat().map(([, y]) => y), 0);
  const least = lowest < -most / 100 ? -roundUp(-lowest) : 0;
  const height = (y) => bottom - ((bottom - top) * (y - least)) / (most - least);
  const place = ([x, y]) => [left + (right - left) * (last > first ? (x - first) / (last - first) : 1), height(y)];
  const grid = [...(least < -most / 6 ? [least] : []), 0, most / 2, most].map((y) => [
    svg("path", { class: "grid", d: `M${left},${height(y)}H${right}` }),
    label(left - 6, height(y) + 3, "end", String(Number(y.toPrecision(3)))),
  ]);
  const lines = series.map((points, i) => [
    svg("path", {
      class: i ? "series second" : "series",
      d: points.map((point, k) => (k && point[0] - points[k - 1][0] <= gapsOver ? "L" : "M") + place(point)).join(""),
    }),
    dots && points.map(place).map(([cx, cy]) => svg("circle", { cx, cy, r: 2.5 })),
  ]);
  return svg(
    "svg",
    { class: "plot", viewBox: `0 0 ${width} ${bottom + 18}`, role: "img", "aria-label": title },
    label(left, 12, "start", title),
    grid,
    lines,
    label(left, bottom + 14, "start", ends[0]),
    label(right, bottom + 14, "end", ends[1]),
  );
}

export const spectrumPlot = (title, { wavelengths, values }) =>
  linePlot({
    title,
    series: [wavelengths.map((nm, i) => [nm, values[i]])],
    ends: [`${wavelengths[0]} nm`, `${wavelengths.at(-1)} nm`],
  });
