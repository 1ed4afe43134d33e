// Shows a calibration's patches, each reference beside its result.
import { byId, fill, html, labSwatch } from "./dom.js";
import { fixed } from "./format.js";

const PROMPT = byId("patch-detail").textContent;

function describe({ number, name, result, left_out }) {
  const title = name && name !== String(number) ? `Patch ${number}, ${name}` : `Patch ${number}`;
  if (left_out || !result) return `${title} was left out: ${left_out}`;
  const lab = (values) => values.map((value) => fixed(value)).join(", ");
  return `${title}. L*a*b* reference ${lab(result.reference_lab)}; result ${lab(result.measured_lab)}. ` +
    `ΔE00 ${fixed(result.delta_e00)}, cross-validated ${fixed(result.cross_validated_delta_e00)}; ΔE76 ${fixed(result.delta_e76)}.`;
}

function tile(patch, worst) {
  const result = patch.left_out ? null : patch.result;
  const text = describe(patch);
  const tell = () => (byId("patch-detail").textContent = text);
  return html("button", { class: result?.delta_e00 === worst ? "patch worst" : "patch", title: text, "aria-label": text, focus: tell, click: tell },
    result && [labSwatch(result.reference_lab), labSwatch(result.measured_lab)],
    html("span", { class: "figure" }, result ? fixed(result.delta_e00) : "left out"));
}

/** Shows charts {columns, patches}. The largest error is marked. */
export function showPatches(charts, worst) {
  const fitted = charts.filter((chart) => chart.patches);
  byId("patch-card").hidden = fitted.length === 0;
  byId("patch-detail").textContent = PROMPT;
  fill(byId("patches"), fitted.map(({ columns, patches }) => {
    const grid = html("div", { class: "patch-grid" }, patches.map((patch) => tile(patch, worst)));
    grid.style.gridTemplateColumns = `repeat(${columns}, minmax(0, 58px))`;
    return grid;
  }));
}
