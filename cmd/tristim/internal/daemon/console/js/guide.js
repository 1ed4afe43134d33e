// The page that guides the radiometer from patch to patch.
import { get, latestOnly, path } from "./api.js";
import { banner, byId, fill, hint, html, labSwatch } from "./dom.js";
import { capitalise } from "./format.js";
import { isActive, lab, waitingJob, watch } from "./lab.js";
import { edges } from "./picker.js";
import { spectrumPlot } from "./plots.js";
import { onOpen, route } from "./router.js";
import { outline, Viewer } from "./viewer.js";

const viewer = new Viewer(byId("guide-viewer"));

/** The job that is being guided, its picture once that has come, and the question on the screen. */
let guided = {};

export const isGuided = (job) => job?.question?.action === "aim-at-patch" || !!job?.question?.last;

function markPatch() {
  const { map, question } = guided;
  const area = question?.patch ? map?.areas[question.chart - 1]?.[question.patch - 1] : map?.plate && edges(map.plate);
  fill(viewer.marks, area && outline([area, ...crosshairs(area, map)], "target"));
  byId("guide-note").textContent =
    map && !area ? "This chart was not found in the picture, so count its patches row by row." : "";
}

/** Lines from the picture's edges that stop short of an area. */
function crosshairs(area, { width, height }) {
  const [x, y] = [0, 1].map((axis) => area.reduce((sum, point) => sum + point[axis], 0) / area.length);
  const gap = 1.5 * Math.hypot(area[0][0] - x, area[0][1] - y);
  return [
    [
      [0, y],
      [x - gap, y],
    ],
    [
      [x + gap, y],
      [width, y],
    ],
    [
      [x, 0],
      [x, y - gap],
    ],
    [
      [x, y + gap],
      [x, height],
    ],
  ];
}

const loadMap = latestOnly(async () => {
  const subject = guided;
  if (!subject.id || subject.map || route().page !== "guide") return;
  try {
    subject.map = await get(path`shoots/${lab.jobs.get(subject.id).name}/patches`);
  } catch (error) {
    if (isActive(lab.jobs.get(subject.id))) throw error;
  }
  if (subject !== guided || !subject.map) return;
  viewer.showWhole(subject.map);
  markPatch();
});

function lastPatch({ patch, reflectance, lab: colour, expected, doubt }) {
  return [
    html("h2", {}, `Last measured: patch ${patch}`),
    !!doubt && banner("caution", "Check this one", doubt, " Press Redo to measure it again."),
    html("div", { class: "headline" }, labSwatch(colour), "measured", expected && [labSwatch(expected), "published"]),
    spectrumPlot("Reflectance", reflectance),
  ];
}

function showQuestion({ question, progress }) {
  guided.question = question;
  fill(
    byId("guide-step"),
    question.patch
      ? [
          html("strong", { class: "large" }, `${progress.done + 1} of ${progress.total}`),
          `${capitalise(progress.step)}: now patch ${question.patch}`,
        ]
      : [html("strong", { class: "large" }, "The white plate"), "Once more, to see whether the lamp drifted"],
  );
  fill(
    byId("guide-last"),
    question.last ? lastPatch(question.last) : hint("Each spectrum appears here once it is measured."),
  );
  markPatch();
}

function follow() {
  const job = waitingJob();
  if (isGuided(job)) {
    if (guided.id !== job.id) {
      guided = { id: job.id };
      viewer.setSize(0, 0);
      if (route().page === "calibrate") location.hash = "#guide";
      loadMap();
    }
    if (guided.question?.id !== job.question.id) showQuestion(job);
  } else if (guided.id && !isActive(lab.jobs.get(guided.id))) {
    guided = {};
  }
  if (!guided.id && route().page === "guide") location.hash = "#calibrate";
}

watch(["jobs"], follow);
onOpen("guide", () => {
  follow();
  loadMap();
});
