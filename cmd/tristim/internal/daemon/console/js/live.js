// The live view of the Rig page.
import { path, post } from "./api.js";
import { byId, facts, fill } from "./dom.js";
import { figures, fixed } from "./format.js";
import { lab } from "./lab.js";
import { histogram } from "./plots.js";
import { route } from "./router.js";
import { Viewer } from "./viewer.js";

const PAUSE_MS = 100;

const viewer = new Viewer(byId("live-viewer"));
const usualNote = byId("live-note").textContent;
let session = null;
let bestFocus = 0;

async function takeFrame() {
  const frame = await post(path`live`, { exposure: Number(byId("live-exposure").value) / 1000 });
  bestFocus = Math.max(bestFocus, frame.focus);
  viewer.showWhole(frame);
  byId("live-figures").hidden = false;
  fill(byId("histogram"), histogram(frame.histogram));
  fill(byId("live-facts"), facts({
    "Exposure": `${figures(frame.exposure * 1000, 3)} ms`,
    "Clipped": frame.clipped ? `${figures(frame.clipped * 100, 2)}% of the pixels` : "nothing",
    "Focus (higher is sharper)": `${fixed(frame.focus)}, best ${fixed(bestFocus)}`,
  }));
}

function setSession(value) {
  session = value;
  byId("live-toggle").textContent = session ? "Stop live view" : "Start live view";
  byId("live-note").textContent = usualNote;
}

/** Takes frames until stopped, leaving the rig alone while a job has it or nobody is looking. */
async function stream() {
  const mine = Symbol();
  setSession(mine);
  bestFocus = 0;
  while (session === mine) {
    byId("live-note").textContent = lab.status.busy ? "The live view is paused while a job has the rig." : usualNote;
    try {
      if (!lab.status.busy && !document.hidden && route().page === "rig") await takeFrame();
    } catch (error) {
      if (error.status !== 409) {
        setSession(null);
        throw error;
      }
    }
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  }
}

byId("live-toggle").addEventListener("click", () => (session ? setSession(null) : stream()));
byId("live-once").addEventListener("click", takeFrame);
