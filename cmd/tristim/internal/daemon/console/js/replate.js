// Corrects where the white plate lies in a shoot that is already taken.
import { get, path, put } from "./api.js";
import { byId } from "./dom.js";
import { stem } from "./format.js";
import { findCalibration, submit } from "./lab.js";
import { RegionPicker, SMALLEST_PLATE } from "./picker.js";
import { Viewer } from "./viewer.js";

const viewer = new Viewer(byId("replate-viewer"));
const picker = new RegionPicker(viewer, byId("replate-fields"), () => (byId("replate-save").disabled = false), {
  smallest: SMALLEST_PLATE,
});

export async function correctPlate(name, developed) {
  const dialog = byId("replate");
  const picture = await get(path`shoots/${name}/picture`);
  byId("replate-save").disabled = true;
  dialog.returnValue = "";
  dialog.showModal();
  viewer.showWhole(picture);
  picker.set(picture.plate);
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  if (dialog.returnValue !== "save") return;
  await put(path`shoots/${name}/plate`, { region: picker.region });
  if (!developed) return;
  // Only the plate is to change, so the image keeps its calibration if that is still in the history.
  const { metadata } = await get(path`images/${name}`);
  const calibration = findCalibration(stem(metadata.calibration?.file))?.name;
  await submit({ kind: "develop", shoot: name, calibration });
}
