// Asks before something is taken away.
import { byId, fill } from "./dom.js";

/** Resolves to whether the user chose the action. Escape and Enter both decline. */
export function confirmed(question, detail, action) {
  const dialog = byId("confirm");
  fill(byId("confirm-question"), question);
  fill(byId("confirm-detail"), detail);
  fill(byId("confirm-yes"), action);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true }),
  );
}
