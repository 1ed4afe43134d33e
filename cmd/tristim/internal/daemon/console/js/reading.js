// Shows the colour of a region, and keeps readings to compare.
import { byId, download, facts, fill, hint, html, labSwatch, table, warnings } from "./dom.js";
import { count, figures, fixed } from "./format.js";

const CSV_HEADER = "x,y,width,height,pixels,flagged,absolute,simulated,X,Y,Z,chromaticity_x,chromaticity_y,u_prime,v_prime,L,a,b,cct,duv";

let current = null;
let kept = [];

export const luminanceUnit = (metadata) => (metadata.absolute ? "cd/m²" : "(white = 100)");

function setCurrent(reading, ...content) {
  current = reading;
  byId("keep").disabled = !reading;
  fill(byId("reading"), content);
}

/** Shows why there is no reading. */
export const showNoReading = (reason) => setCurrent(null, warnings([reason]));

function row(title, values, write, style = "") {
  return html("tr", { class: style }, html("th", { scope: "row" }, title), values.map((value) => html("td", {}, write(value))));
}

/** A colour whose chroma rounds to zero has no hue worth showing. */
function chromaAndHue([, a, b]) {
  const chroma = Math.hypot(a, b);
  const hue = ((Math.atan2(b, a) * 180) / Math.PI + 360) % 360;
  return `${fixed(chroma)}, ${chroma < 0.005 ? "–" : `${fixed(hue, 1)}°`}`;
}

export function showReading(reading, image) {
  const { xyz, lab, spread, pixels, flagged, cct } = reading;
  const pair = (values) => values.map((value) => fixed(value, 4)).join(", ");
  setCurrent({ ...reading, image },
    html("div", { class: "headline" }, labSwatch(lab),
      html("span", {}, html("strong", { id: "luminance" }, figures(reading.luminance)), " ", luminanceUnit(image.metadata))),
    html("table", { class: "numbers" },
      row("X Y Z", xyz, figures), pixels > 1 && row("± s.d.", spread.xyz, figures, "hint"),
      row("L* a* b*", lab, fixed), pixels > 1 && row("± s.d.", spread.lab, fixed, "hint")),
    html("dl", {}, facts({
      "C*ab, hab": chromaAndHue(lab),
      "x, y": pair(reading.xy),
      "u′, v′": pair(reading.uv),
      "CCT, Duv": cct == null ? "too far from white" : `${fixed(cct, 0)} K, ${fixed(reading.duv, 4)}`,
      "Pixels": count(pixels),
    })),
    flagged > 0 && warnings([`${count(flagged)} pixels are clipped or out of frame, and were left out.`]));
}

function setKept(readings) {
  kept = readings;
  const difference = ({ lab }) => Math.hypot(...lab.map((value, i) => value - kept[0].lab[i]));
  byId("kept-card").hidden = kept.length === 0;
  fill(byId("kept"), table(["Region", "Y", "x", "y", "L*", "a*", "b*", "ΔE76 from the first"], kept.map((reading) => [
    reading.region.join(", "), figures(reading.luminance), ...reading.xy.map((value) => fixed(value, 4)),
    ...reading.lab.map((value) => fixed(value)), fixed(difference(reading)),
  ]), { class: "numbers" }));
}

export function clearReadings() {
  setCurrent(null, hint("Click a point or drag a region on the picture."));
  setKept([]);
}

function saveKept() {
  const lines = kept.map(({ region, pixels, flagged, image, xyz, xy, uv, lab, cct, duv }) =>
    [region, pixels, flagged, image.metadata.absolute, image.metadata.simulated, xyz, xy, uv, lab, cct, duv].flat().join(","));
  download(`data:text/csv,${encodeURIComponent([CSV_HEADER, ...lines, ""].join("\n"))}`, `${kept[0].image.name}-readings.csv`);
}

byId("keep").addEventListener("click", () => setKept([...kept, current]));
byId("kept-clear").addEventListener("click", () => setKept([]));
byId("kept-save").addEventListener("click", saveKept);
