// Draws named regions over a viewer, and makes new ones from the pointer.
import { fill, html, svg } from "./dom.js";
import { boxBetween, edges } from "./picker.js";
import { outline } from "./viewer.js";

const ELLIPSE_POINTS = 64;
/** How near to a polygon's first corner, in screen pixels, a click closes it. */
const CLOSING_DISTANCE = 8;

function polygons({ shape, box, points, rows, columns }) {
  if (points) return [points];
  const [x, y, width, height] = box;
  if (shape === "ellipse") {
    const angles = Array.from({ length: ELLIPSE_POINTS }, (_, i) => (2 * Math.PI * i) / ELLIPSE_POINTS);
    return [
      angles.map((angle) => [
        x - 0.5 + (width / 2) * (1 + Math.cos(angle)),
        y - 0.5 + (height / 2) * (1 + Math.sin(angle)),
      ]),
    ];
  }
  if (shape !== "grid") return [edges(box)];
  const parts = (start, size, count) =>
    Array.from({ length: count }, (_, i) => {
      const offset = Math.floor((i * size) / count);
      return [start + offset, Math.floor(((i + 1) * size) / count) - offset];
    });
  return parts(y, height, rows).flatMap(([top, tall]) =>
    parts(x, width, columns).map(([left, wide]) => edges([left, top, wide, tall])),
  );
}

/** Where a region's name goes: at its highest point. */
function captionPlace({ shape, box, points }) {
  if (points) return points.reduce((top, point) => (point[1] < top[1] ? point : top));
  return [shape === "ellipse" ? box[0] + box[2] / 2 : box[0], box[1]];
}

/** Outlines a region, with its name above it. */
export function drawRegion(region, chosen) {
  return svg(
    "g",
    { class: "region" },
    outline(polygons(region), chosen ? "target" : ""),
    svg(
      "g",
      { class: "caption", transform: `translate(${captionPlace(region)})` },
      svg("foreignObject", { y: -20, width: 240, height: 17 }, region.name && html("span", {}, region.name)),
    ),
  );
}

/** Lets the user draw the shape that tool() names, if any. onDrawn gets each finished one. */
export function enableDrawing(viewer, tool, onDrawn) {
  const sketch = viewer.addLayer();
  const pixelAt = (event) => viewer.pointAt(event).map(Math.round);
  let corners = [];

  function abandon() {
    corners = [];
    fill(sketch);
  }

  function closePolygon() {
    const points = corners;
    abandon();
    if (points.length >= 3) onDrawn({ shape: "polygon", points });
  }

  function addCorner(point) {
    const isNear = (corner) =>
      corner && Math.hypot(corner[0] - point[0], corner[1] - point[1]) < CLOSING_DISTANCE * viewer.unit;
    if (corners.length >= 3 && (isNear(corners[0]) || isNear(corners.at(-1)))) return closePolygon();
    corners.push(point);
    fill(sketch, outline([corners], "target"));
  }

  function dragShape(event, shape) {
    const start = pixelAt(event);
    let drawn = null;
    viewer.drag(
      event,
      (pointer) => {
        const end = pixelAt(pointer);
        const box = boxBetween(start, end);
        drawn =
          shape === "line"
            ? { shape, points: [start, end] }
            : { shape, box, ...(shape === "grid" && { rows: 3, columns: 3 }) };
        fill(sketch, drawRegion(drawn, true));
        if ((shape === "line" ? Math.max : Math.min)(box[2], box[3]) < 3) drawn = null;
      },
      () => {
        abandon();
        if (drawn) onDrawn(drawn);
      },
    );
  }

  viewer.element.addEventListener(
    "pointerdown",
    (event) => {
      if (!tool() || !viewer.width || event.button !== 0 || event.shiftKey) return;
      event.preventDefault();
      viewer.element.focus({ preventScroll: true, focusVisible: false });
      if (tool() === "polygon") addCorner(pixelAt(event));
      else dragShape(event, tool());
    },
    { capture: true },
  );
  viewer.element.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") closePolygon();
    if (key === "Escape") abandon();
  });
  return abandon;
}
