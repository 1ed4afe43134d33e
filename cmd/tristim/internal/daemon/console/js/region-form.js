// The form in which a named region is edited.
import { byId, setOptions } from "./dom.js";
import { parseNumbers } from "./format.js";

/** The value of the "against" menu that stands for a typed target. Regions' values begin with REGION. */
const TARGET = "target";
const REGION = "region:";

const field = (name) => byId(`region-${name}`);

function showComparisonFields() {
  field("target").parentElement.hidden = field("against").value !== TARGET;
  field("tolerance").parentElement.hidden = !field("against").value;
}

function comparisonOf({ against, target }) {
  if (against) return REGION + against;
  return target ? TARGET : "";
}

/** Fills the form with one of the regions, or hides it if there is none. */
export function showInForm(region, regions) {
  field("form").hidden = !region;
  if (!region) return;
  const others = regions.filter((other) => other !== region).map((other) => [REGION + other.name, other.name]);
  setOptions(field("against"), [["", "nothing"], [TARGET, "a target L*a*b*"], ...others]);
  field("name").value = region.name;
  field("place").value = region.box?.join(", ") ?? region.points.map((point) => point.join(", ")).join("; ");
  field("place-label").textContent = region.box ? "x, y, width, height" : "Points: x, y; …";
  field("cells").value = region.rows ? `${region.rows} x ${region.columns}` : "";
  field("cells").parentElement.hidden = region.shape !== "grid";
  field("against").value = comparisonOf(region);
  field("target").value = region.target?.join(", ") ?? "";
  field("tolerance").value = region.tolerance ?? "";
  showComparisonFields();
  field("form").scrollIntoView({ block: "nearest" });
}

/** Reads the form as a region of the same shape as the one given. */
export function typedRegion({ shape, box }) {
  const against = field("against").value;
  const region = { name: field("name").value.trim(), shape };
  if (box) region.box = parseNumbers(field("place").value, 4, "The place");
  else
    region.points = field("place")
      .value.split(";")
      .map((point) => parseNumbers(point, 2, "Each point"));
  if (shape === "grid") [region.rows, region.columns] = parseNumbers(field("cells").value, 2, "Rows x columns");
  if (against === TARGET) region.target = parseNumbers(field("target").value, 3, "The target");
  else if (against) region.against = against.slice(REGION.length);
  if (against && field("tolerance").value) region.tolerance = field("tolerance").valueAsNumber;
  return region;
}

field("against").addEventListener("change", showComparisonFields);
