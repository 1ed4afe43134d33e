// Shows a calibration's patches, each reference beside its result.
import { byId, fill, html, labSwatch } from "./dom.js";
import { fixed } from "./format.js";

const PROMPT = byId("patch-detail").textContent;

function describe({ number, name, result, left_out }) {
  const title = name && name !== String(number) ? `Patch ${number}, ${name}` : `Patch ${number}`;
  if (left_out || !result) return `${title} was left out: ${left_out}`;
  const lab = (values) => values.map((value) => fixed(value)).join(", ");
  return (
    `${title}. L*a*b* reference ${lab(result.reference_lab)}; result ${lab(result.measured_lab)}. ` +
    `ΔE00 ${fixed(result.delta_e00)}, cross-validated ${fixed(result.cross_validated_delta_e00)}; ` +
    `ΔE76 ${fixed(result.delta_e76)}.`
  );
}

/** Whether the fit left a patch out because it was told to. */
const wasExcluded = (patch) => patch.left_out === "it was excluded";

/** The patches that the next fit is to leave out. */
export const excludedPatches = (charts) =>
  charts
    .flatMap((chart) => chart.patches ?? [])
    .filter((patch) => wasExcluded(patch) !== !!patch.toggled)
    .map(({ chart, number }) => ({ chart, patch: number }));

function tile(patch, worst, onToggle) {
  const result = patch.left_out ? null : patch.result;
  const text = describe(patch);
  const tell = () => (byId("patch-detail").textContent = text);
  const toggle = ({ currentTarget }) => {
    patch.toggled = !patch.toggled;
    currentTarget.ariaPressed = wasExcluded(patch) !== patch.toggled;
    tell();
    onToggle();
  };
  const style = result?.delta_e00 === worst ? "patch worst" : "patch";
  return html(
    "button",
    { class: style, title: text, "aria-label": text, "aria-pressed": wasExcluded(patch), focus: tell, click: toggle },
    result && [labSwatch(result.reference_lab), labSwatch(result.measured_lab)],
    html("span", { class: result ? "figure" : "left-out" }, result ? fixed(result.delta_e00) : "left out"),
  );
}

/**
 * Shows charts {columns, patches}. The largest error is marked.
 * A click sets or clears patch.toggled, and calls onToggle.
 */
export function showPatches(charts, worst, onToggle) {
  const fitted = charts.filter((chart) => chart.patches);
  byId("patch-card").hidden = fitted.length === 0;
  byId("patch-detail").textContent = PROMPT;
  fill(
    byId("patches"),
    fitted.map(({ columns, patches }) => {
      const grid = html(
        "div",
        { class: "patch-grid" },
        patches.map((patch) => tile(patch, worst, onToggle)),
      );
      grid.style.gridTemplateColumns = `repeat(${columns}, minmax(0, 58px))`;
      return grid;
    }),
  );
}
