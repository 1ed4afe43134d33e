// Suggests names for shoots.
import { freshName } from "./format.js";
import { takenNames, watch } from "./lab.js";

/** Keeps an unused name in a field until the user types their own.
 * The function returned is to be called once a shoot is queued. */
export function suggestNames(input, stem) {
  let suggestion = "";
  const suggest = () => (input.value = suggestion = freshName(stem, takenNames()));
  watch(["files"], () => input.value === suggestion && document.activeElement !== input && suggest());
  return () => {
    suggest();
    // With the focus left in the form, an Enter that is meant for the rig's question would queue another shoot.
    if (input.form.contains(document.activeElement)) document.activeElement.blur();
    document.querySelector(".answer")?.focus();
  };
}
