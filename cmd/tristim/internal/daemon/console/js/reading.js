// Shows the colour of the point or rectangle that is picked on the Scene page.
import { banner, byId, facts, fill, hint, html, labSwatch, seriousOf, warnings } from "./dom.js";
import { capitalise, count, figures, fixed } from "./format.js";

export const luminanceUnit = (metadata) => (metadata.absolute ? "cd/m²" : "(white = 100)");

/** A banner with the first of an image's serious warnings, if it has any. */
export function imageVerdict(metadata) {
  const [worst, ...others] = seriousOf(metadata);
  const more = others.length > 0 && ` (and ${others.length} more)`;
  return worst && banner("bad", "Do not rely on these numbers", capitalise(worst.text), more);
}

function show(isReading, ...content) {
  byId("reading-actions").hidden = !isReading;
  fill(byId("reading"), content);
}

/** Shows why there is no reading. */
export const showNoReading = (reason) => show(false, warnings([reason]));

export const clearReading = () => show(false, hint("Click a point or drag a rectangle on the picture."));

function row(title, values, write, style = "") {
  return html(
    "tr",
    { class: style },
    html("th", { scope: "row" }, title),
    values.map((value) => html("td", {}, write(value))),
  );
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
  const noCCT = image.metadata.observer === 10 ? "none for the 10° observer" : "too far from white";
  show(
    true,
    html(
      "div",
      { class: "headline" },
      labSwatch(lab),
      html(
        "span",
        {},
        html("strong", { id: "luminance" }, figures(reading.luminance)),
        " ",
        luminanceUnit(image.metadata),
      ),
    ),
    html(
      "table",
      { class: "numbers" },
      row("X Y Z", xyz, figures),
      pixels > 1 && row("± s.d.", spread.xyz, figures, "hint"),
      row("L* a* b*", lab, fixed),
      pixels > 1 && row("± s.d.", spread.lab, fixed, "hint"),
    ),
    html(
      "dl",
      {},
      facts({
        "C*ab, hab": chromaAndHue(lab),
        "x, y": pair(reading.xy),
        "u′, v′": pair(reading.uv),
        "CCT, Duv": cct == null ? noCCT : `${fixed(cct, 0)} K, ${fixed(reading.duv, 4)}`,
        Pixels: count(pixels),
      }),
    ),
    flagged > 0 && warnings([`${count(flagged)} pixels are clipped or out of frame, and were left out.`]),
  );
}
