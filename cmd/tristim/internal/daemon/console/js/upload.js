// Brings in frames from this computer as a new shoot.
import { InputError, ApiError, parse, path, refusal } from "./api.js";
import { banner, byId, fill, setOptions, table, warnings, warningsOf } from "./dom.js";
import { figures, parseNumbers } from "./format.js";
import { findShoot, lab, refreshFiles } from "./lab.js";
import { link } from "./router.js";

const GIB = 2 ** 30;
/** The options that are typed as lists. */
const LISTS = ["filters", "gain", "bands", "exclude"];

/** What the daemon said of each shoot that was uploaded here, by name. */
const results = new Map();

const form = byId("upload-form");
let sending = null;

const chosenFiles = () => [...byId("upload-files").files];

function offerSpectra() {
  const names = chosenFiles().map(({ name }) => name);
  setOptions(form.elements.plate_spectrum, [["", "not measured"], ...names]);
  setOptions(form.elements.reference, [["", "the built-in one"], ...names]);
}

/**
 * Sends the files with XMLHttpRequest, since fetch tells nothing of an upload's progress.
 * Resolves to null if it is cancelled.
 */
function send(url, files) {
  const body = new FormData();
  for (const file of files) body.append("files", file);
  const request = new XMLHttpRequest();
  sending = request;
  request.upload.addEventListener("progress", ({ loaded, total }) => (byId("upload-progress").value = loaded / total));
  return new Promise((resolve, reject) => {
    request.addEventListener("load", () => {
      if (request.status < 300) resolve(parse(request.response));
      else reject(refusal(request.status, request.response));
    });
    request.addEventListener("error", () =>
      reject(new ApiError(0, "The upload broke off. Check the name, and that the daemon is running.")),
    );
    request.addEventListener("abort", () => resolve(null));
    request.open("POST", url);
    request.send(body);
  });
}

/** The form's options, as the daemon takes them. */
function typedOptions() {
  const options = new URLSearchParams();
  for (const [name, typed] of new FormData(form)) {
    let value = typed.trim();
    if (!value) continue;
    if (name === "plate") value = parseNumbers(value, 4, "The white plate").join();
    if (LISTS.includes(name)) value = value.replace(/\s*,\s*/g, ",");
    options.append(name, value);
  }
  return options;
}

async function upload(name) {
  // A browser cannot read a refusal that comes while it is still sending, so the likely ones are made here.
  const bytes = chosenFiles().reduce((sum, { size }) => sum + size, 0);
  if (bytes > lab.status.upload_limit) throw new InputError("These files are over the limit.");
  if (lab.images.includes(name) || findShoot(name)) throw new InputError(`The name ${name} is taken.`);
  const result = await send(`${path`shoots/${name}/frames`}?${typedOptions()}`, chosenFiles());
  if (!result) return;
  results.set(name, result);
  form.reset();
  byId("upload").close();
  byId("search").value = "";
  location.hash = link("library", name);
  await refreshFiles();
}

/** The daemon names the flags of tristim import, which are fields here. */
const FLAG = /--([a-z-]+)/g;

const fieldOf = (flag) => form.elements[flag.slice(2).replaceAll("-", "_")];

function withFieldNames(message) {
  return message.replace(FLAG, (flag) => {
    const label = fieldOf(flag)?.labels[0].firstChild.textContent.trim();
    return label ? `“${label}”` : flag;
  });
}

function showProblem({ message }) {
  for (const flag of message.match(FLAG) ?? []) fieldOf(flag)?.closest("details")?.setAttribute("open", "");
  fill(byId("upload-problem"), banner("bad", "Not brought in", withFieldNames(message)));
}

function concludedRow({ path: file, page, channel, kind, filter, exposure }) {
  const name = [file, page && `page ${page}`, channel].filter(Boolean).join(", ");
  const time = exposure.from ? `${figures(exposure.value * 1000, 3)} ms` : "–";
  return [name, kind.value, filter.value || "–", time];
}

/** Shows what the daemon said of a shoot that was uploaded from this page, so that its guesses can be checked. */
export function uploadRemarks(name) {
  const result = results.get(name);
  if (!result) return null;
  const reworded = result.warning_details.map((warning) => ({ ...warning, text: withFieldNames(warning.text) }));
  return [
    warningsOf({ warning_details: reworded }),
    warnings(result.skipped?.map((file) => `Not used: ${file}`)),
    result.concluded && table(["File", "Kind", "Filter", "Exposure"], result.concluded.map(concludedRow)),
  ];
}

function setSending(on) {
  byId("upload-start").disabled = on;
  byId("upload-progress").hidden = !on;
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  fill(byId("upload-problem"));
  setSending(true);
  await upload(byId("upload-name").value.trim()).catch(showProblem);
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
