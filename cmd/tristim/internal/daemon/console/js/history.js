// Past calibrations, and the drift between them.
import { path, post } from "./api.js";
import { confirmed } from "./confirm.js";
import { badge, button, byId, fill, hint, html, table, verdict } from "./dom.js";
import { figures, fixed, when } from "./format.js";
import { findCalibration, lab, refreshFiles } from "./lab.js";
import { linePlot } from "./plots.js";

export async function useCalibration(name) {
  const fails = findCalibration(name)?.verdict === "fail";
  if (
    fails &&
    !(await confirmed("Use a calibration that failed?", "Every image made with it will carry that warning.", "Use it"))
  )
    return;
  await post(path`calibrations/${name}/use`);
  await refreshFiles();
}

function driftPlot() {
  const drifts = lab.calibrations.filter((entry) => entry.drift);
  if (drifts.length < 2)
    return hint(
      "Drift is the ΔE00 between what a calibration and the one before make of the same patches. ",
      "It is plotted from the third.",
    );
  return linePlot({
    title: "Drift from the calibration before, ΔE00: mean, and largest (dashed)",
    series: ["mean", "max"].map((key) => drifts.map(({ drift }, i) => [i, drift[key]])),
    ends: [when(drifts[0].date), when(drifts.at(-1).date)],
    width: 700,
    dots: true,
  });
}

function damagedRow({ name, problem, current }) {
  const damaged = html("span", { title: problem }, badge("bad", "damaged"));
  return [name, "–", "–", damaged, "–", "–", "–", "–", current && html("span", { class: "badge" }, "current")];
}

/** Lists the calibrations; review is called with the one that the user wants to look at. */
export function showHistory(review) {
  const rows = lab.calibrations.toReversed().map((entry) =>
    entry.problem
      ? damagedRow(entry)
      : [
          when(entry.date),
          entry.shoot,
          entry.fit,
          verdict(entry.verdict === "pass"),
          fixed(entry.errors.delta_e00.mean),
          fixed(entry.cross_validated?.delta_e00.mean),
          entry.drift ? `${fixed(entry.drift.mean)} / ${fixed(entry.drift.max)}` : "–",
          figures(entry.luminance),
          html(
            "span",
            { class: "bar" },
            button("Review", `review ${entry.name}`, () => review(entry)),
            entry.current
              ? html("span", { class: "badge" }, "current")
              : button("Use", `use ${entry.name}`, () => useCalibration(entry.name)),
          ),
        ],
  );
  byId("history-card").hidden = rows.length === 0;
  fill(byId("drift"), driftPlot());
  fill(
    byId("history"),
    table(["Date", "Shoot", "Fit", "Verdict", "ΔE00", "Cross-val.", "Drift mean / max", "White Y", ""], rows),
  );
}
