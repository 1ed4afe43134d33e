// Chooses a region [x, y, width, height] of a viewer by pointer, arrow keys or number fields.
import { fill, html } from "./dom.js";
import { clamp } from "./format.js";
import { arrowStep, outline } from "./viewer.js";

const FIELDS = [
  ["x", "x", 0],
  ["y", "y", 0],
  ["w", "width", 1],
  ["h", "height", 1],
];

/** The shortest side of a white plate, below which its mean is too noisy. */
export const SMALLEST_PLATE = 5;

export class RegionPicker {
  region = null;
  #viewer;
  #inputs;
  #onPick;
  #smallest;
  #enabled;

  /**
   * Adds the number fields to a container. onPick hears of the user's changes.
   * The pointer and the keys work while enabled().
   * With a smallest side above 1, a drag counts only when it ends, and only if it is that large.
   */
  constructor(viewer, container, onPick, { smallest = 1, enabled = () => true } = {}) {
    this.#smallest = smallest;
    this.#enabled = enabled;
    this.#viewer = viewer;
    this.#onPick = onPick;
    this.#inputs = FIELDS.map(([, name, min]) =>
      html("input", { type: "number", min, "aria-label": name, change: () => this.#typed() }),
    );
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
    const size = limits.map((limit, axis) => clamp(Math.round(region[axis + 2]), this.#smallest, limit));
    const corner = limits.map((limit, axis) => clamp(Math.round(region[axis]), 0, limit - size[axis]));
    this.set([...corner, ...size]);
    this.#onPick(this.region);
  }

  #typed() {
    this.#pick(this.#inputs.map((input) => Number(input.value)));
    this.#viewer.reveal(this.#viewer.interest);
  }

  #draw(event) {
    if (!this.#enabled() || !this.#viewer.width || event.button !== 0 || event.shiftKey) return;
    event.preventDefault();
    const pixelAt = (pointer) => this.#viewer.pointAt(pointer).map(Math.round);
    const start = pixelAt(event);
    const boxTo = (pointer) => boxBetween(start, pixelAt(pointer));
    this.#viewer.element.focus({ preventScroll: true, focusVisible: false });
    if (this.#smallest === 1) {
      this.#viewer.drag(event, (pointer) => this.#pick(boxTo(pointer)));
      this.#pick(boxTo(event));
      return;
    }
    const before = this.region;
    this.#viewer.drag(
      event,
      (pointer) => this.set(boxTo(pointer)),
      (pointer) => {
        const box = boxTo(pointer);
        if (Math.min(box[2], box[3]) >= this.#smallest) this.#pick(box);
        else this.set(before);
      },
    );
  }

  #key(event) {
    const step = arrowStep(event);
    if (!step || !this.#enabled() || !this.#viewer.width) return;
    event.preventDefault();
    const [x, y, width, height] = this.region ?? [this.#viewer.width / 2, this.#viewer.height / 2, 5, 5];
    this.#pick(event.altKey ? [x, y, width + step[0], height + step[1]] : [x + step[0], y + step[1], width, height]);
    this.#viewer.reveal(this.#viewer.interest);
  }
}

/** The corners of a region's outer edge, half a pixel from the centres. */
export function edges([x, y, width, height]) {
  return [
    [x, y],
    [x + width, y],
    [x + width, y + height],
    [x, y + height],
  ].map((corner) => corner.map((value) => value - 0.5));
}

/** The region that has two pixels at opposite corners. */
export const boxBetween = ([x0, y0], [x1, y1]) => [
  Math.min(x0, x1),
  Math.min(y0, y1),
  Math.abs(x1 - x0) + 1,
  Math.abs(y1 - y0) + 1,
];
