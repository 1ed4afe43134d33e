// The live view of the Rig page, with its aids to focusing.
import { path, post } from "./api.js";
import { badge, byId, facts, fill, html, table, warnings } from "./dom.js";
import { figures, fixed } from "./format.js";
import { lab, run, waitingJob, watch } from "./lab.js";
import { histogram, linePlot } from "./plots.js";
import { RegionPicker } from "./picker.js";
import { route } from "./router.js";
import { Viewer } from "./viewer.js";

const PAUSE_MS = 100;
const RETRY_MS = 2000;
const TRACE_FRAMES = 120;
const SMALLEST_REGION = 8;

const viewer = new Viewer(byId("live-viewer"));
const picker = new RegionPicker(viewer, byId("focus-fields"), chooseRegion, { smallest: SMALLEST_REGION });
const usualNote = byId("live-note").textContent;
let session = null;
let chosenRegion;
/** Sharpness can be compared only within one region, filter and exposure setting, which make the trace's subject. */
let trace = { subject: "", values: [], best: 0 };

export const cameraIsFree = () => !lab.status.busy || !!waitingJob();

function chooseRegion(region) {
  chosenRegion = region;
  fill(byId("filter-focus"));
  if (!session) takeFrame();
}

function extendTrace(subject, focus) {
  if (subject !== trace.subject) trace = { subject, values: [], best: 0 };
  trace.values = [...trace.values, focus].slice(-TRACE_FRAMES);
  trace.best = Math.max(trace.best, focus);
  fill(
    byId("focus-trace"),
    linePlot({
      title: `Sharpness ${fixed(focus)}; best ${fixed(trace.best)} (dashed)`,
      series: [
        trace.values.map((value, i) => [i, value]),
        [
          [0, trace.best],
          [Math.max(trace.values.length - 1, 1), trace.best],
        ],
      ],
      ends: ["earlier", "now"],
      height: 96,
    }),
  );
}

function showDetail({ picture, width }) {
  byId("live-detail").src = picture;
  byId("live-detail").style.width = `${width / devicePixelRatio}px`;
}

async function takeFrame() {
  const exposure = Number(byId("live-exposure").value) / 1000;
  const frame = await post(path`live`, { exposure, region: chosenRegion });
  const clipped = (share) => (share ? badge("caution", `${figures(share * 100, 2)}% of the pixels`) : "nothing");
  viewer.showWhole(frame);
  if (!picker.region) picker.set(frame.region);
  byId("live-figures").hidden = false;
  showDetail(frame.detail);
  extendTrace([frame.region, frame.filter, exposure].join(), frame.focus);
  fill(byId("histogram"), histogram(frame.histogram));
  fill(
    byId("live-facts"),
    facts({
      Exposure: `${figures(frame.exposure * 1000, 3)} ms`,
      Clipped: clipped(frame.clipped),
      "Clipped in the focus region": clipped(frame.region_clipped),
    }),
  );
}

function setSession(value) {
  session = value;
  byId("live-toggle").textContent = session ? "Stop live view" : "Start live view";
  fill(byId("live-note"), usualNote);
}

/** Takes frames until stopped, leaving the rig alone while a job is using it or nobody is looking. */
async function stream() {
  const mine = Symbol();
  setSession(mine);
  trace.subject = "";
  while (session === mine) {
    let note = cameraIsFree() ? usualNote : "The live view is paused while a job uses the camera.";
    let pause = PAUSE_MS;
    try {
      if (cameraIsFree() && !document.hidden && route().page === "rig") await takeFrame();
    } catch (error) {
      // A capped lens or a lost cable is put right at the rig, and the view should then come back by itself.
      if (error.status !== 409) {
        note = warnings([`No frame: ${error.message}`]);
        pause = RETRY_MS;
      }
    }
    if (session === mine) fill(byId("live-note"), note);
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

async function compareFilters() {
  const result = await run({ kind: "focus", region: chosenRegion });
  if (!result) return;
  const best = Math.max(...result.filters.map(({ focus }) => focus));
  fill(
    byId("filter-focus"),
    table(
      ["Filter", "Sharpness", "Of the highest"],
      result.filters.map(({ filter, focus }) => [
        filter,
        fixed(focus),
        html("meter", { max: best, value: focus, "aria-label": filter }),
      ]),
    ),
  );
  byId("filter-focus").scrollIntoView({ block: "nearest" });
}

byId("live-toggle").addEventListener("click", () => (session ? setSession(null) : stream()));
byId("live-once").addEventListener("click", takeFrame);
byId("focus-filters").addEventListener("click", compareFilters);

watch(["status"], () => (byId("focus-filters").disabled = lab.status.busy));
