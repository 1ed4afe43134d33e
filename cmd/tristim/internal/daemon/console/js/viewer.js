// A picture that can be zoomed and panned. Its coordinates are the sensor's, with pixel centres at integers.
import { svg } from "./dom.js";
import { clamp } from "./format.js";

const FEWEST_PIXELS = 16;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** Returns the [dx, dy] that an arrow key asks for, or null for another key. */
export const arrowStep = (event) => ARROWS[event.key]?.map((unit) => unit * (event.shiftKey ? 10 : 1)) ?? null;

/** Draws polygons so that they show on any picture. */
export function outline(polygons, style = "") {
  const d = polygons.map((points) => `M${points.join("L")}Z`).join("");
  return [svg("path", { class: `outline under ${style}`, d }), svg("path", { class: `outline ${style}`, d })];
}

/** Emits "view" when another part of the picture comes into sight. */
export class Viewer extends EventTarget {
  width = 0;
  height = 0;
  /** The point that zooming by key or button closes in on, if not the middle. */
  interest = null;
  #centre = [0, 0];
  #zoom = 1;

  constructor(element) {
    super();
    this.element = element;
    this.image = svg("image", { preserveAspectRatio: "none" });
    this.marks = svg("g");
    this.canvas = svg("svg", {}, this.image, this.marks);
    element.append(this.canvas);
    element.classList.add("empty");
    element.tabIndex = 0;
    element.role = "application";
    element.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    element.addEventListener("keydown", (event) => this.#key(event));
    element.addEventListener("pointerdown", (event) => this.#pan(event));
    new ResizeObserver(() => this.#layOut()).observe(element);
  }

  /** Adds a group to draw in, beneath the marks. */
  addLayer() {
    return this.canvas.insertBefore(svg("g"), this.marks);
  }

  /** Sets the size of the whole picture; 0 empties the viewer. The zoom is kept while the size is. */
  setSize(width, height) {
    this.element.classList.toggle("empty", width === 0);
    if (width === this.width && height === this.height) return;
    Object.assign(this, { width, height });
    this.fit();
  }

  /** Shows a rendering of a region of the picture. */
  show(url, [x, y, width, height]) {
    for (const [name, value] of Object.entries({ href: url, x: x - 0.5, y: y - 0.5, width, height }))
      this.image.setAttribute(name, value);
  }

  showWhole({ picture, width, height }) {
    this.setSize(width, height);
    this.show(picture, [0, 0, width, height]);
  }

  /** The whole pixels in sight, as [x, y, width, height]. */
  get region() {
    const [[x, width], [y, height]] = [this.width, this.height].map((size, axis) => {
      const half = this.#span[axis] / 2;
      const start = Math.max(0, Math.floor(this.#centre[axis] - half));
      return [start, Math.min(size, Math.ceil(this.#centre[axis] + half)) - start];
    });
    return [x, y, width, height];
  }

  /** The point of the picture nearest to the pointer. */
  pointAt({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.canvas.getScreenCTM().inverse());
    return this.inside([x, y]);
  }

  inside([x, y]) {
    return [clamp(x, 0, this.width - 1), clamp(y, 0, this.height - 1)];
  }

  /** Follows the pointer from a pointerdown until it is let go, and then calls finish. */
  drag(event, move, finish) {
    const ended = new AbortController();
    this.element.setPointerCapture(event.pointerId);
    this.element.addEventListener("pointermove", move, { signal: ended.signal });
    if (finish) this.element.addEventListener("pointerup", finish, { signal: ended.signal });
    this.element.addEventListener("lostpointercapture", () => ended.abort(), { once: true });
  }

  fit() {
    this.#zoom = 1;
    this.#layOut();
  }

  /** Zooms, keeping a point where it is on the screen. */
  zoomBy(factor, point = this.interest) {
    const zoom = clamp(this.#zoom * factor, 1, Math.max(1, this.height / FEWEST_PIXELS));
    if (point)
      this.#centre = this.#centre.map(
        (centre, axis) => point[axis] + 0.5 + ((centre - point[axis] - 0.5) * this.#zoom) / zoom,
      );
    this.#zoom = zoom;
    this.#layOut();
  }

  /** Pans to a point if it is out of sight. */
  reveal(point) {
    if (point.every((value, axis) => Math.abs(value + 0.5 - this.#centre[axis]) < this.#span[axis] / 2)) return;
    this.#centre = point;
    this.#layOut();
  }

  get #screen() {
    return [this.element.clientWidth || this.width, this.element.clientHeight || this.height];
  }

  /** The size of a screen pixel in the picture's pixels. */
  get unit() {
    return Math.max(this.width / this.#screen[0], this.height / this.#screen[1]) / this.#zoom;
  }

  get #span() {
    return this.#screen.map((length) => length * this.unit);
  }

  #layOut() {
    if (!this.width) return;
    const span = this.#span;
    this.#centre = [this.width, this.height].map((size, axis) => {
      const half = Math.min(span[axis], size) / 2;
      return clamp(this.#centre[axis], half, size - half);
    });
    this.canvas.setAttribute(
      "viewBox",
      [...this.#centre.map((centre, axis) => centre - span[axis] / 2 - 0.5), ...span].join(" "),
    );
    this.canvas.style.setProperty("--unit", this.unit);
    this.element.classList.toggle("magnified", this.unit < 0.34);
    this.dispatchEvent(new Event("view"));
  }

  #panBy(screenPixels) {
    this.#centre = this.#centre.map((centre, axis) => centre + screenPixels[axis] * this.unit);
    this.#layOut();
  }

  #wheel(event) {
    if (!this.width || (this.#zoom === 1 && event.deltaY > 0)) return; // with nothing to zoom out of, the page scrolls
    event.preventDefault();
    this.zoomBy(2 ** (-clamp(event.deltaY, -100, 100) / 250), this.pointAt(event));
  }

  #key(event) {
    if (!this.width || event.defaultPrevented || event.ctrlKey || event.metaKey) return;
    const step = arrowStep(event);
    if (event.key === "+" || event.key === "=") this.zoomBy(2);
    else if (event.key === "-") this.zoomBy(0.5);
    else if (event.key === "0") this.fit();
    else if (step) this.#panBy(step.map((unit) => unit * 20));
    else return;
    event.preventDefault();
  }

  #pan(event) {
    if (!this.width || event.button === 2 || event.defaultPrevented) return;
    let last = event;
    this.drag(event, (move) => {
      this.#panBy([last.clientX - move.clientX, last.clientY - move.clientY]);
      last = move;
    });
  }
}
