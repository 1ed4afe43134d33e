// Starts the console. Each page's module attaches itself to its part of index.html.
import "./activity.js";
import "./calibrate.js";
import "./camera.js";
import "./jobs.js";
import "./live.js";
import "./login.js";
import "./rig.js";
import "./scene.js";
import "./shoot.js";
import { byId } from "./dom.js";
import { connect, lab, watch } from "./lab.js";
import { startRouter } from "./router.js";

let started = false;

watch(["online"], () => (byId("offline").hidden = lab.online));

watch(["status"], () => {
  const { simulated, calibration } = lab.status;
  byId("simulated").hidden = !simulated;
  byId("current-calibration").textContent = calibration ? `Calibration ${calibration}` : "Not calibrated";
});

watch(["files"], () => {
  if (!started) startRouter();
  started = true;
});

connect();
