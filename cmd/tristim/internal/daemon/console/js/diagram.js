// The CIE 1976 chromaticity diagram, with the regions' means and the image's white.
import { get, latestOnly, path } from "./api.js";
import { byId, fill, svg } from "./dom.js";

const SCALE = 420;
const LEFT = 34;
const BOTTOM = 268;
const LAST_TICK = 0.6;

/** The locus and sRGB, by the observer's degrees. */
const outlines = new Map();
let wanted;

const place = ([u, v]) => [LEFT + u * SCALE, BOTTOM - v * SCALE];

const polygon = (style, points) => svg("polygon", { class: style, points: points.map(place).join(" ") });

function gridLines(tick) {
  const [x, y] = place([tick, tick]);
  const [right, top] = place([LAST_TICK, LAST_TICK]);
  const label = (axis) => (tick === LAST_TICK ? `${axis} ${tick}` : String(tick));
  return [
    svg("path", { class: "grid", d: `M${x},${BOTTOM}V${top}M${LEFT},${y}H${right}` }),
    svg("text", { x, y: BOTTOM + 13, "text-anchor": "middle" }, label("u′")),
    svg("text", { x: LEFT - 3, y: y + 3, "text-anchor": "end" }, label("v′")),
  ];
}

function dot({ name, reading }, isChosen) {
  const [cx, cy] = place(reading.uv);
  const circle = svg("circle", { class: "colour", cx, cy, r: isChosen ? 6 : 4 }, svg("title", {}, name));
  circle.style.fill = `lab(${reading.lab.join(" ")})`;
  return [circle, isChosen && svg("text", { class: "name", x: cx + 9, y: cy + 3 }, name)];
}

function cross([X, Y, Z]) {
  const sum = X + 15 * Y + 3 * Z;
  return svg("path", { class: "series", d: `M${place([(4 * X) / sum, (9 * Y) / sum])}m-5,0h10m-5,-5v10` });
}

const draw = latestOnly(async (outdated) => {
  const { read, chosen, image } = wanted;
  if (read.length === 0) return;
  const observer = image.metadata.observer ?? 2;
  if (!outlines.has(observer)) outlines.set(observer, await get(path`chromaticity?observer=${observer}`));
  if (outdated()) return;
  const { locus, srgb } = outlines.get(observer);
  fill(byId("diagram-key"), srgb ? "dashed: sRGB" : "10° observer", "; cross: the white");
  fill(
    byId("diagram"),
    svg(
      "svg",
      { class: "plot", viewBox: "0 0 320 286", role: "img", "aria-label": "Chromaticity diagram" },
      [0, 0.2, 0.4, LAST_TICK].map(gridLines),
      polygon("series", locus),
      srgb && polygon("series second", srgb),
      read.map((measurement) => dot(measurement, measurement.name === chosen)),
      cross(image.metadata.white),
    ),
  );
});

export function showDiagram(measured, chosen, image) {
  wanted = { read: measured.filter(({ reading }) => reading), chosen, image };
  byId("diagram-card").hidden = wanted.read.length === 0;
  draw();
}
