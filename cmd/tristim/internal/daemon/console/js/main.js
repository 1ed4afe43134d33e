// Starts the console. Each page's module attaches itself to its part of index.html.
import "./activity.js";
import "./bin.js";
import "./calibrate.js";
import "./camera.js";
import "./guide.js";
import "./jobs.js";
import "./library.js";
import "./live.js";
import "./login.js";
import "./rig.js";
import "./scene.js";
import "./shoot.js";
import "./upload.js";
import { badge, byId, fill } from "./dom.js";
import { connect, findCalibration, lab, watch } from "./lab.js";
import { startRouter } from "./router.js";

let started = false;

watch(["online"], () => (byId("offline").hidden = lab.online));

watch(["status", "files"], () => {
  const { simulated, calibration } = lab.status;
  byId("simulated").hidden = !simulated;
  const verdict = findCalibration(calibration)?.verdict ?? "pass";
  fill(
    byId("current-calibration"),
    calibration ? `Calibration ${calibration} ` : "Not calibrated",
    verdict !== "pass" && badge("bad", verdict === "fail" ? "failed" : verdict),
  );
});

byId("sim-asks").checked = localStorage.getItem("sim-asks") !== "false";
byId("sim-asks").addEventListener("change", ({ target }) => localStorage.setItem("sim-asks", target.checked));

watch(["files"], () => {
  if (!started) startRouter();
  started = true;
});

connect();
