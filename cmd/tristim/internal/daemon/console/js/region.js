// Chooses a region [x, y, width, height] of a viewer by pointer, arrow keys or number fields.
import { fill, html } from "./dom.js";
import { clamp } from "./format.js";
import { arrowStep, outline } from "./viewer.js";

const FIELDS = [["x", "x", 0], ["y", "y", 0], ["w", "width", 1], ["h", "height", 1]];

export class RegionPicker {
  region = null;
  #viewer;
  #inputs;
  #onPick;

  /** Adds the number fields to a container. onPick hears of the user's changes. */
  constructor(viewer, container, onPick) {
    this.#viewer = viewer;
    this.#onPick = onPick;
    this.#inputs = FIELDS.map(([, name, min]) => html("input", { type: "number", min, "aria-label": name, change: () => this.#typed() }));
    container.append(...this.#inputs.map((input, i) => html("label", {}, FIELDS[i][0], input)));
    viewer.element.classList.add("selects");
    viewer.element.addEventListener("pointerdown", (event) => this.#draw(event), { capture: true });
    viewer.element.addEventListener("keydown", (event) => this.#key(event), { capture: true });
  }

  /** Shows a region, or none. */
  set(region) {
    this.region = region;
    this.#inputs.forEach((input, i) => (input.value = region?.[i] ?? ""));
    this.#viewer.interest = region && [region[0] + (region[2] - 1) / 2, region[1] + (region[3] - 1) / 2];
    fill(this.#viewer.marks, region && outline([edges(region)]));
  }

  #pick(region) {
    const limits = [this.#viewer.width || Infinity, this.#viewer.height || Infinity];
    const size = limits.map((limit, axis) => clamp(Math.round(region[axis + 2]), 1, limit));
    const corner = limits.map((limit, axis) => clamp(Math.round(region[axis]), 0, limit - size[axis]));
    this.set([...corner, ...size]);
    this.#onPick(this.region);
  }

  #typed() {
    this.#pick(this.#inputs.map((input) => Number(input.value)));
    this.#viewer.reveal(this.#viewer.interest);
  }

  #draw(event) {
    if (!this.#viewer.width || event.button !== 0 || event.shiftKey) return;
    event.preventDefault();
    const pixelAt = (pointer) => this.#viewer.pointAt(pointer).map(Math.round);
    const [x0, y0] = pixelAt(event);
    const stretch = (pointer) => {
      const [x1, y1] = pixelAt(pointer);
      this.#pick([Math.min(x0, x1), Math.min(y0, y1), Math.abs(x1 - x0) + 1, Math.abs(y1 - y0) + 1]);
    };
    this.#viewer.element.focus({ preventScroll: true, focusVisible: false });
    this.#viewer.drag(event, stretch);
    stretch(event);
  }

  #key(event) {
    const step = arrowStep(event);
    if (!step || !this.#viewer.width) return;
    event.preventDefault();
    const [x, y, width, height] = this.region ?? [this.#viewer.width / 2, this.#viewer.height / 2, 5, 5];
    this.#pick(event.altKey ? [x, y, width + step[0], height + step[1]] : [x + step[0], y + step[1], width, height]);
    this.#viewer.reveal(this.#viewer.interest);
  }
}

/** The corners of a region's outer edge, half a pixel from the centres. */
function edges([x, y, width, height]) {
  return [[x, y], [x + width, y], [x + width, y + height], [x, y + height]].map((corner) => corner.map((value) => value - 0.5));
}
