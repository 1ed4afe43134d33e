// Draws charts over a viewer, with corners that can be moved.
import { fill, svg } from "./dom.js";
import { arrowStep, outline } from "./viewer.js";

/** Maps the unit square onto four corners, clockwise from (0, 0), as a camera would: projectively. */
function projection([[x0, y0], [x1, y1], [x2, y2], [x3, y3]]) {
  const [sx, sy] = [x0 - x1 + x2 - x3, y0 - y1 + y2 - y3];
  const determinant = (x1 - x2) * (y3 - y2) - (x3 - x2) * (y1 - y2);
  const g = (sx * (y3 - y2) - sy * (x3 - x2)) / determinant || 0;
  const h = (sy * (x1 - x2) - sx * (y1 - y2)) / determinant || 0;
  return (u, v) => [
    ((x1 - x0 + g * x1) * u + (x3 - x0 + h * x3) * v + x0) / (g * u + h * v + 1),
    ((y1 - y0 + g * y1) * u + (y3 - y0 + h * y3) * v + y0) / (g * u + h * v + 1),
  ];
}

/** Squares of half the pitch about the patches' centres. */
function squares({ rows, columns, corners }) {
  const project = projection(corners);
  return Array.from({ length: rows * columns }, (_, i) =>
    [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([du, dv]) =>
      project(
        ((i % columns) + du / 4) / Math.max(columns - 1, 1),
        (Math.floor(i / columns) + dv / 4) / Math.max(rows - 1, 1),
      ),
    ),
  ).filter((square) => square.flat().every(Number.isFinite));
}

/**
 * Draws a chart {rows, columns, corners, areas}, where areas are what a fit sampled, if there was one.
 * Moving a corner changes chart.corners, sets chart.moved and calls onMove.
 */
export function editableChart(viewer, chart, onMove) {
  const { rows, columns } = chart;
  const grid = svg("g");
  const handles = [1, columns, rows * columns, (rows - 1) * columns + 1].map(handle);

  function draw() {
    fill(grid, outline(chart.areas && !chart.moved ? chart.areas : squares(chart)));
    handles.forEach((node, i) => node.setAttribute("transform", `translate(${chart.corners[i]})`));
  }

  function move(corner, point) {
    chart.corners[corner] = viewer.interest = viewer.inside(point);
    chart.moved = true;
    draw();
    onMove();
  }

  function handle(patch, corner) {
    const shifted = (from, step) => from.map((value, axis) => value + step[axis]);
    const pointerdown = (event) => {
      event.preventDefault();
      event.currentTarget.focus({ preventScroll: true });
      const offset = viewer.pointAt(event).map((value, axis) => chart.corners[corner][axis] - value);
      viewer.drag(event, (pointer) => move(corner, shifted(viewer.pointAt(pointer), offset)));
    };
    const keydown = (event) => {
      const step = arrowStep(event);
      if (!step) return;
      event.preventDefault();
      move(corner, shifted(chart.corners[corner], step));
      viewer.reveal(chart.corners[corner]);
    };
    return svg(
      "g",
      { class: "handle", tabindex: 0, role: "button", "aria-label": `Centre of patch ${patch}`, pointerdown, keydown },
      svg("circle", { r: 10 }),
      svg("text", {}, String(patch)),
    );
  }

  draw();
  return svg("g", {}, grid, handles);
}
