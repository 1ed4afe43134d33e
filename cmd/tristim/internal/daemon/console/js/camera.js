// The Calibrate page's card on the camera: shoot the lamp, and see or forget what was measured.
import { get, latestOnly, path, remove } from "./api.js";
import { button, byId, facts, fill, hint, html, warnings } from "./dom.js";
import { when } from "./format.js";
import { newestJobs, submitShoot, watch } from "./lab.js";
import { suggestNames } from "./naming.js";

const suggestName = suggestNames(byId("lamp-name"), "lamp");

function describe({ name, shoot, date }) {
  const results = newestJobs().map(({ kind, result }) => (kind === "characterise" ? result : result?.camera));
  return [
    html("dl", {}, facts({ Measured: when(date), "Lamp shoot": shoot })),
    warnings(results.find((result) => result?.name === name)?.warnings),
    hint("Calibrations made from now on use it, while the camera's settings and the filters stay the same."),
    html(
      "div",
      { class: "bar" },
      html("a", { id: "camera-report", href: path`cameras/${name}/report`, target: "_blank" }, "Its report"),
      button("Stop using it", "forget camera", forget),
    ),
  ];
}

const showCamera = latestOnly(async () => {
  const { camera } = await get(path`camera`);
  fill(
    byId("camera-state"),
    camera ? describe(camera) : hint("Not characterised: glare and the sensor's response are not corrected."),
  );
});

async function forget() {
  await remove(path`camera`);
  await showCamera();
}

async function shootLamp(event) {
  event.preventDefault();
  await submitShoot({ characterise: true, name: byId("lamp-name").value.trim() });
  suggestName();
}

byId("lamp-form").addEventListener("submit", shootLamp);

watch(["files"], showCamera);
