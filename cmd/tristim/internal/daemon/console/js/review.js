// The figures by which a calibration is judged.
import { path } from "./api.js";
import { byId, facts, fill, hint, html, table, warningsOf } from "./dom.js";
import { figures, fixed, when } from "./format.js";

const errorRow = (title, { mean, p90, max }) => [title, fixed(mean), fixed(p90), fixed(max)];

const errorTable = (rows) => table(["", "mean", "90%", "max"], rows, { class: "numbers" });

export function showFigures(name, calibration) {
  const { errors, cross_validated, patches } = calibration;
  byId("report").href = path`calibrations/${name}/report`;
  fill(byId("review-errors"), errorTable([
    errorRow("ΔE00 fitted", errors.delta_e00),
    errorRow("ΔE00 cross-validated", cross_validated?.delta_e00 ?? {}),
    errorRow("ΔE76 fitted", errors.delta_e76),
  ]));
  fill(byId("review-facts"), facts({
    "Made": when(calibration.date),
    "Fit": calibration.fit,
    "Patches used": `${errors.patches} of ${patches.length}`,
    "Condition number": figures(calibration.condition_number, 3),
  }));
  fill(byId("review-warnings"), warningsOf(calibration));
}

export function showVerification(result) {
  fill(byId("verification"), result && [
    html("p", {}, html("span", { class: "badge" }, result.pass ? "passed" : "failed"), ` with a limit of ${result.tolerance} on the mean ΔE00`),
    errorTable([errorRow("ΔE00", result.delta_e00), errorRow("Drift, ΔE00", result.drift ?? {})]),
    hint(`The current calibration on ${result.patches} patches, with the shoot's own corners.`),
    warningsOf(result),
  ]);
}
