// The Library page: every shoot and image, and what can be done to one.
import { get, latestOnly, path, post, put, remove } from "./api.js";
import { confirmed } from "./confirm.js";
import { badge, button, byId, fill, html, warnings } from "./dom.js";
import { when } from "./format.js";
import { findShoot, isActive, lab, newestJobs, refreshFiles, submit, submitShoot, watch } from "./lab.js";
import { imageVerdict } from "./reading.js";
import { correctPlate } from "./replate.js";
import { link, onOpen, route } from "./router.js";
import { uploadRemarks } from "./upload.js";

/** Pictures by their addresses, so that drawing the page again fetches none twice. */
let thumbnails = new Map();
/** The item whose name and notes are in the form. */
let editing;

/** The shoots, and the images that have none, newest first. */
function items() {
  const alone = lab.images.filter((name) => !findShoot(name));
  const all = [
    ...lab.shoots.map((shoot) => ({ ...shoot, isShoot: true })),
    ...alone.map((name) => ({ name, developed: true })),
  ];
  return all.sort((a, b) => new Date(b.taken ?? 0) - new Date(a.taken ?? 0));
}

const isBusy = (name) => newestJobs().some((job) => job.name === name && isActive(job));

function kindOf({ isShoot, complete, problem, lamp, charts, developed }) {
  if (!isShoot) return "image";
  if (!complete) return problem ? "damaged" : "incomplete";
  if (lamp) return "lamp";
  if (charts) return "charts";
  return developed ? "scene" : "not developed";
}

function thumbnail(item, kept) {
  if (item.isShoot && !item.complete) return html("span", { class: "thumbnail" });
  const latest = newestJobs().find(
    (job) => job.state === "done" && ["shoot", "develop"].includes(job.kind) && job.name === item.name,
  );
  const src = path`library/${item.name}/thumbnail?of=${[item.taken, item.developed, latest?.id]}`;
  kept.set(src, thumbnails.get(src) ?? html("img", { class: "thumbnail", loading: "lazy", alt: "", src }));
  return kept.get(src);
}

function matchesSearch(item) {
  const words = byId("search").value.toLowerCase().split(/\s+/);
  const text = [item.name, item.notes, when(item.taken), kindOf(item)].join(" ").toLowerCase();
  return words.every((word) => text.includes(word));
}

function tile(item, picture, isChosen) {
  const kind = item.isShoot && !item.complete ? badge("caution", kindOf(item)) : kindOf(item);
  return html(
    "a",
    { class: "tile", href: link("library", item.name), "data-key": `item ${item.name}`, "aria-current": isChosen },
    picture,
    html("strong", { title: item.name }, item.name),
    html("span", { class: "hint" }, kind, item.taken && ` · ${when(item.taken).slice(0, 16)}`),
    html("span", { class: "hint" }, item.notes || "\u00a0"),
  );
}

function showTiles(chosen) {
  const all = items();
  const kept = new Map();
  const tiles = [];
  for (const item of all) {
    const picture = thumbnail(item, kept);
    if (matchesSearch(item)) tiles.push(tile(item, picture, item.name === chosen?.name));
  }
  thumbnails = kept;
  fill(byId("library"), tiles);
  byId("library-count").textContent = all.length
    ? `${tiles.length} of ${all.length}`
    : "Nothing yet: take a shoot, or bring in frames.";
}

function finishButtons({ name, lamp }) {
  const finish = (plate) => submitShoot({ name, resume: true, accept: false, plate });
  return [
    button("Finish it", "finish", () => finish()),
    lab.plate && !lamp && button("Finish it with the new plate", "finish anew", () => finish(lab.plate)),
  ];
}

function developButton({ name, charts, developed }) {
  if (!lab.status.calibration) return !charts && html("a", { href: "#calibrate" }, "Calibrate, to develop it");
  return button(developed ? "Develop again" : "Develop", "develop", () => submit({ kind: "develop", shoot: name }));
}

async function characterise({ name, lamp }) {
  const question = `Is ${name} a shoot of a small lamp in the dark?`;
  if (!lamp && !(await confirmed(question, "Later calibrations will use the result.", "It is"))) return;
  await submit({ kind: "characterise", shoot: name });
}

function actions(item) {
  const { name, isShoot, complete, problem, charts, developed, lamp } = item;
  const scene = developed && html("a", { href: link("scene", name) }, "Read its colours");
  if (isBusy(name)) return "A job is at work on it.";
  if (!isShoot || problem) return scene;
  if (!complete) return finishButtons(item);
  return [
    scene,
    charts > 0 && html("a", { href: link("calibrate", name) }, "Its charts"),
    !lamp && [developButton(item), button("Correct the plate", "replate", () => correctPlate(name, developed))],
    !charts && !developed && button("Characterise the camera", "characterise", () => characterise(item)),
  ];
}

const showImageVerdict = latestOnly(async (outdated) => {
  const item = editing;
  // An image that cannot be read has no verdict, and the Scene page says why.
  const image = item?.developed && (await get(path`images/${item.name}`).catch(() => null));
  if (!outdated()) fill(byId("item-verdict"), image && imageVerdict(image.metadata));
});

function showItem(item) {
  byId("item-none").hidden = !!item;
  byId("item").hidden = byId("item-form").hidden = !item;
  if (item && (item.name !== editing?.name || item.notes !== editing.notes)) {
    byId("item-name").value = item.name;
    byId("item-notes").value = item.notes ?? "";
    byId("item").scrollIntoView({ block: "nearest" });
  }
  if (item?.name !== editing?.name) fill(byId("item-verdict"));
  editing = item;
  showImageVerdict();
  if (!item) return;
  byId("item-title").textContent = item.name;
  byId("item-notes").parentElement.hidden = !item.complete;
  fill(byId("item-remarks"), item.problem && warnings([item.problem]), uploadRemarks(item.name));
  fill(byId("item-actions"), actions(item));
}

async function save(event) {
  event.preventDefault();
  const { name, complete, notes } = editing;
  const newName = byId("item-name").value.trim();
  if (complete && byId("item-notes").value !== notes)
    await put(path`shoots/${name}/notes`, { notes: byId("item-notes").value });
  if (newName !== name) await post(path`library/${name}/rename`, { name: newName });
  location.hash = link("library", newName);
  await refreshFiles();
}

async function moveToBin() {
  const { name } = editing;
  const used = lab.calibrations.some(({ shoot }) => shoot === name);
  if (
    used &&
    !(await confirmed(
      `Move ${name} to the bin?`,
      "Calibrations made on it still work, but cannot be fitted again.",
      "Move it",
    ))
  )
    return;
  await remove(path`library/${name}`);
  await refreshFiles();
}

let shown;

function show() {
  if (route().page !== "library") return;
  const chosen = items().find(({ name }) => name === route().subject);
  // Nothing is drawn anew without cause, so that a button is not replaced while it is being pressed.
  const state = JSON.stringify([
    items(),
    lab.plate,
    lab.status.calibration,
    byId("search").value,
    chosen,
    newestJobs().map((job) => job.state),
  ]);
  if (state === shown) return;
  shown = state;
  showTiles(chosen);
  showItem(chosen);
}

byId("search").addEventListener("input", show);
byId("item-form").addEventListener("submit", save);
byId("item-delete").addEventListener("click", moveToBin);
watch(["files", "jobs", "status", "plate"], show);
onOpen("library", show);
