// Draws the Scene page's image, in colour or in false colour, for the part that is in sight.
import { get, latestOnly, path, request } from "./api.js";
import { byId, fill, html, setOptions, swatch } from "./dom.js";
import { figures, fixed } from "./format.js";
import { lab, watch } from "./lab.js";
import { luminanceUnit } from "./reading.js";
import { Viewer } from "./viewer.js";

/** The most pixels on the longer side of a rendering. */
const SIDE = 1400;

export const viewer = new Viewer(byId("scene-viewer"));

let image = null;
let rendered = { query: "", url: "" };

/** Trims a region to whole blocks of the factor by which the daemon shrinks it, so that the rendering covers it. */
function wholeBlocks([x, y, width, height]) {
  const factor = Math.min(Math.ceil(Math.max(width, height) / SIDE), width, height);
  const region = [x, y, width - (width % factor), height - (height % factor)];
  return { region, side: Math.max(Math.max(region[2], region[3]) / factor, 16) };
}

/** The range that is typed for the false colours, as a query. It is empty if there is none, or a problem with it. */
function typedScale() {
  const low = byId("scale-low").valueAsNumber;
  const high = byId("scale-high").valueAsNumber;
  const linear = byId("scale-linear").checked;
  if (isNaN(low) && isNaN(high) && !linear) return { query: "" };
  if (!(low < high)) return { query: "", problem: "Type both ends, the lower first." };
  if (low <= 0 && !linear) return { query: "", problem: "Begin above 0, or tick Linear." };
  return { query: String(new URLSearchParams({ low, high, linear })) };
}

/** How many significant figures tell the top two bands apart. */
function legendFigures(bands) {
  const [below, top] = bands.slice(-2).map(({ luminance }) => luminance);
  return Math.max(2, Math.ceil(Math.log10(Math.abs(top / (top - below)))) + 2);
}

const showLegend = latestOnly(async () => {
  if (!image || byId("view").value !== "luminance") return;
  const unit = luminanceUnit(image.metadata);
  const { query, problem } = typedScale();
  fill(byId("scale-problem"), problem);
  const bands = await get(`${path`images/${image.name}/scale`}?${query}`);
  const labels = ["below", ...bands.slice(1).map(({ luminance }) => figures(luminance, legendFigures(bands)))];
  fill(
    byId("legend"),
    bands.map(({ colour }, i) => html("span", {}, swatch(colour), labels[i])),
    html("span", {}, unit),
  );
});

const render = latestOnly(async () => {
  const subject = image;
  if (!subject) return;
  const { region, side } = wholeBlocks(viewer.region);
  const [stops, view, overlay] = ["stops", "view", "overlay"].map((id) => byId(id).value);
  const options = new URLSearchParams({ region, side, stops, view, overlay });
  const query = `${path`images/${subject.name}/preview`}?${options}&${typedScale().query}`;
  if (query === rendered.query) return;
  const blob = await (await request("GET", query)).blob();
  if (subject !== image) return;
  URL.revokeObjectURL(rendered.url);
  rendered = { query, url: URL.createObjectURL(blob) };
  viewer.show(rendered.url, region);
});

function showView() {
  const falseColour = byId("view").value === "luminance";
  const stops = byId("stops").valueAsNumber;
  byId("scale").hidden = !falseColour || !image;
  byId("stops").parentElement.hidden = falseColour;
  byId("stops-value").value = `${stops > 0 ? "+" : ""}${fixed(stops, 1)} EV`;
  showLegend();
  render();
}

/** The reference gamuts are defined for the 2° observer alone. */
function offerOverlays() {
  const gamuts = image?.metadata.observer === 10 ? [] : (lab.status?.gamuts ?? []);
  setOptions(byId("overlay"), [["", "nothing"], "clipped", ...gamuts.map((name) => [name, `outside ${name}`])]);
}

/** Draws another image, or none. */
export function showPictureOf(next) {
  image = next;
  rendered.query = "";
  offerOverlays();
  viewer.image.removeAttribute("href");
  viewer.setSize(image?.width ?? 0, image?.height ?? 0);
  showView();
}

for (const id of ["view", "overlay", "stops", "scale-low", "scale-high", "scale-linear"]) {
  byId(id).addEventListener("input", showView);
}
byId("zoom-in").addEventListener("click", () => viewer.zoomBy(2));
byId("zoom-out").addEventListener("click", () => viewer.zoomBy(0.5));
byId("zoom-fit").addEventListener("click", () => viewer.fit());
viewer.addEventListener("view", render);
watch(["status"], offerOverlays);
