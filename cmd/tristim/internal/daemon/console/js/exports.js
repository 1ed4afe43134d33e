// The Scene page's downloads: the image itself, and its exports.
import { path } from "./api.js";
import { byId, download, fill, hint, html, setOptions, warnings, warningsOf } from "./dom.js";
import { count, parseNumbers } from "./format.js";
import { lab, run, watch } from "./lab.js";

/** How many numbers each option takes that is typed as a list. */
const LIST_LENGTHS = { region: 4, grid: 2, white: 3 };

let image = null;

export const fileLink = (file) => html("a", { href: path`exports/${file}`, download: file }, file);

/** Offers the exports of another image, or of none. */
export function offerExports(next) {
  image = next;
  if (image) byId("download-xyz").href = path`images/${image.name}/download`;
  else byId("download-xyz").removeAttribute("href");
  fill(byId("exported"));
}

const formats = () => [...lab.status.formats, ...lab.status.cube_formats];

/** Describes the format, and offers the options that it takes: those whose data-for names it, or its kind. */
function describeFormat() {
  const chosen = byId("format").value;
  const kind = lab.status.cube_formats.some(({ name }) => name === chosen) ? "cube" : "colour";
  byId("format-description").textContent = formats().find(({ name }) => name === chosen)?.description;
  for (const label of byId("export-options").querySelectorAll("[data-for]")) {
    label.hidden = ![chosen, kind].some((name) => label.dataset.for.split(" ").includes(name));
  }
}

function optionValue({ name, type, checked, value }) {
  if (type === "checkbox") return checked;
  if (name in LIST_LENGTHS) return parseNumbers(value, LIST_LENGTHS[name], `The ${name}`);
  return type === "number" ? Number(value) : value;
}

function exportOptions() {
  const offered = [...byId("export-options").querySelectorAll("label:not([hidden]) [name]")];
  const given = offered.filter((input) => input.value !== "");
  return Object.fromEntries(given.map((input) => [input.name, optionValue(input)]));
}

/** The file that must go with an export, if there is one. */
function companion(file) {
  if (file.endsWith(".npy")) return `${file}.json`;
  return file.endsWith(".img") && file.replace(/img$/, "hdr");
}

async function exportImage() {
  const subject = image;
  const result = await run({ kind: "export", image: subject.name, as: byId("format").value, ...exportOptions() });
  if (!result) return;
  download(path`exports/${result.file}`, result.file);
  if (subject !== image) return;
  fill(
    byId("exported"),
    fileLink(result.file),
    companion(result.file) && html("p", {}, "With it: ", fileLink(companion(result.file))),
    result.clipped_pixels
      ? warnings([`${count(result.clipped_pixels)} pixels did not fit this format, and were clipped.`])
      : hint("The format clipped nothing."),
    warningsOf(result),
  );
}

byId("format").addEventListener("change", describeFormat);
byId("export").addEventListener("click", exportImage);

watch(["status"], () => {
  setOptions(
    byId("format"),
    formats().map(({ name }) => name),
  );
  describeFormat();
});
