// The Library page's bin.
import { path, post, remove } from "./api.js";
import { confirmed } from "./confirm.js";
import { button, byId, fill, html, table, warnings } from "./dom.js";
import { when } from "./format.js";
import { lab, refreshFiles, watch } from "./lab.js";

async function restore(id) {
  await post(path`bin/${id}/restore`);
  await refreshFiles();
}

async function erase(id, name) {
  const detail = "Its frames, image and regions cannot be brought back.";
  if (!(await confirmed(`Delete ${name} for good?`, detail, "Delete for good"))) return;
  await remove(path`bin/${id}`);
  await refreshFiles();
}

function row({ id, name, kind, deleted, problem }) {
  const buttons = html(
    "span",
    { class: "bar" },
    button("Restore", `restore ${name}`, () => restore(id)),
    kind !== "calibration" && button("Delete for good", `erase ${name}`, () => erase(id, name)),
  );
  return [name, kind, when(deleted), problem ? warnings([problem]) : buttons];
}

let shown;

watch(["files"], () => {
  // Nothing is drawn anew without cause, so that a button is not replaced while it is being pressed.
  const state = JSON.stringify(lab.bin);
  if (state === shown) return;
  shown = state;
  byId("bin-card").hidden = lab.bin.length === 0;
  fill(byId("bin"), table(["Name", "Kind", "Deleted", ""], lab.bin.map(row)));
});
