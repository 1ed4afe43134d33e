// Brings in frames from this computer as a new shoot.
import { ApiError, parse, path, refusal } from "./api.js";
import { banner, byId, fill, setOptions } from "./dom.js";
import { lab, refreshFiles } from "./lab.js";
import { link } from "./router.js";

const GIB = 2 ** 30;

/** What the daemon said of each shoot that was uploaded here, by name. */
export const uploadResults = new Map();

const form = byId("upload-form");
let sending = null;

const chosenFiles = () => [...byId("upload-files").files];

function offerSpectra() {
  const names = chosenFiles().map(({ name }) => name);
  setOptions(form.elements.plate_spectrum, [["", "not measured"], ...names]);
  setOptions(form.elements.reference, [["", "the built-in one"], ...names]);
}

/** Sends the files with XMLHttpRequest, since fetch tells nothing of an upload's progress. Resolves to null if it is cancelled. */
function send(url, files) {
  const body = new FormData();
  for (const file of files) body.append("files", file);
  const request = (sending = new XMLHttpRequest());
  request.upload.addEventListener("progress", ({ loaded, total }) => (byId("upload-progress").value = loaded / total));
  return new Promise((resolve, reject) => {
    request.addEventListener("load", () => (request.status < 300 ? resolve(parse(request.response)) : reject(refusal(request.status, request.response))));
    request.addEventListener("error", () => reject(new ApiError(0, "The upload broke off. Check the name, and that the daemon is running.")));
    request.addEventListener("abort", () => resolve(null));
    request.open("POST", url);
    request.send(body);
  });
}

async function upload(name) {
  // A browser cannot read a refusal that comes while it is still sending, so the likely ones are made here.
  if (chosenFiles().reduce((sum, { size }) => sum + size, 0) > lab.status.upload_limit) throw new Error("These files are over the limit.");
  if (lab.images.includes(name) || lab.shoots.some((shoot) => shoot.name === name)) throw new Error(`The name ${name} is taken.`);
  const tidy = (key, value) => (["filters", "plate"].includes(key) ? value.split(/[\s,]+/).filter(Boolean).join() : value.trim());
  const options = [...new FormData(form)].map(([key, value]) => [key, tidy(key, value)]).filter(([, value]) => value);
  const result = await send(`${path`shoots/${name}/frames`}?${new URLSearchParams(options)}`, chosenFiles());
  if (!result) return;
  uploadResults.set(name, result);
  byId("upload").close();
  byId("search").value = "";
  location.hash = link("library", name);
  await refreshFiles();
}

function setSending(on) {
  byId("upload-start").disabled = on;
  byId("upload-progress").hidden = !on;
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  fill(byId("upload-problem"));
  setSending(true);
  await upload(byId("upload-name").value.trim()).catch((error) => fill(byId("upload-problem"), banner("bad", "Not brought in", error.message)));
  setSending(false);
});

byId("upload-open").addEventListener("click", () => {
  byId("upload-limit").textContent = lab.status.upload_limit / GIB;
  offerSpectra();
  fill(byId("upload-problem"));
  byId("upload").showModal();
});
byId("upload-files").addEventListener("change", offerSpectra);
byId("upload-cancel").addEventListener("click", () => byId("upload").close());
byId("upload").addEventListener("close", () => sending?.abort());
