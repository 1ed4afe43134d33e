// Suggests names for shoots.
import { freshName } from "./format.js";
import { takenNames, watch } from "./lab.js";

/** Keeps an unused name in a field until the user types their own. The function returned suggests one again. */
export function suggestNames(input, stem) {
  let suggestion = "";
  const suggest = () => (input.value = suggestion = freshName(stem, takenNames()));
  watch(["files"], () => input.value === suggestion && document.activeElement !== input && suggest());
  return suggest;
}
