// The figures by which a calibration is judged.
import { path } from "./api.js";
import { banner, byId, facts, fill, hint, seriousOf, table, warningsOf } from "./dom.js";
import { capitalise, figures, fixed, when } from "./format.js";

const errorRow = (title, { mean, p90, max }) => [title, fixed(mean), fixed(p90), fixed(max)];

const errorTable = (rows) => table(["", "mean", "90%", "max"], rows, { class: "numbers" });

/** Says in one line whether errors are within the limits, with the first serious warning. */
function verdictBanner(subject, pass, summary, result) {
  const worst = seriousOf(result).find(({ code }) => code !== "calibration-fails");
  const text = `${summary} ${capitalise(worst?.text ?? "")}`;
  if (!pass) return banner("bad", `${subject} failed`, text);
  if (worst) return banner("caution", `${subject} passed, with serious doubts`, text);
  return banner("good", `${subject} passed`, text);
}

const inBrief = ({ mean, p90 }) => `ΔE00 mean ${fixed(mean)}, 90% ${fixed(p90)}.`;

/** Shows the verdict on an entry of the history, or on none. */
export function showVerdict(entry) {
  if (!entry) return fill(byId("verdict"));
  const summary = entry.cross_validated
    ? `Cross-validated ${inBrief(entry.cross_validated.delta_e00)}`
    : inBrief(entry.errors.delta_e00);
  fill(byId("verdict"), verdictBanner("Calibration", entry.verdict === "pass", summary, entry));
}

export function showFigures(name, calibration) {
  const { errors, cross_validated, patches } = calibration;
  byId("report").href = path`calibrations/${name}/report`;
  fill(
    byId("review-errors"),
    errorTable([
      errorRow("ΔE00 fitted", errors.delta_e00),
      errorRow("ΔE00 cross-validated", cross_validated?.delta_e00 ?? {}),
      errorRow("ΔE76 fitted", errors.delta_e76),
    ]),
  );
  fill(
    byId("review-facts"),
    facts({
      Made: when(calibration.date),
      Fit: calibration.fit,
      "Patches used": `${errors.patches} of ${patches.length}`,
      "Condition number": figures(calibration.condition_number, 3),
    }),
  );
  fill(byId("review-warnings"), warningsOf(calibration));
}

export function showVerification(result) {
  const summary = result && `The current calibration on this shoot: ${inBrief(result.delta_e00)}`;
  fill(byId("verified"), result && verdictBanner("Verification", result.pass, summary, result));
  fill(
    byId("verification"),
    result && [
      hint(`The limit is ${result.tolerance} on the mean ΔE00, and twice that on 90% of the patches.`),
      errorTable([errorRow("ΔE00", result.delta_e00), errorRow("Drift, ΔE00", result.drift ?? {})]),
      hint(`The current calibration on ${result.patches} patches, with the shoot's own corners.`),
      warningsOf(result),
    ],
  );
}
