// Lets each solid be turned by dragging, or with the arrow keys. It projects as View.project in solid.go does.
for (const solid of document.querySelectorAll("svg.solid")) {
  const view = Object.fromEntries(Object.entries(solid.dataset).map(([name, value]) => [name, Number(value)]));
  const shapes = [...solid.children].map((element) => ({ element, numbers: element.dataset.corners.split(" ").map(Number) }));

  function project(l, a, b) {
    const scale = 100 / view.radius;
    const right = a * Math.cos(view.turn) + b * Math.sin(view.turn);
    const away = b * Math.cos(view.turn) - a * Math.sin(view.turn);
    const up = l - view.middle;
    return {
      x: scale * right,
      y: -scale * (up * Math.cos(view.tilt) + away * Math.sin(view.tilt)),
      depth: scale * (up * Math.sin(view.tilt) - away * Math.cos(view.tilt)),
    };
  }

  function place(shape) {
    const points = [];
    for (let i = 0; i < shape.numbers.length; i += 3) points.push(project(...shape.numbers.slice(i, i + 3)));
    const [p, q, r] = points;
    shape.depth = points.reduce((sum, point) => sum + point.depth, 0) / points.length;
    shape.isFace = r !== undefined;
    shape.element.classList.toggle("far", r ? (q.x - p.x) * (r.y - p.y) > (q.y - p.y) * (r.x - p.x) : shape.depth < 0);
    if (q) {
      shape.element.setAttribute("d", `M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}${r ? "Z" : ""}`);
    } else {
      shape.element.setAttribute("x", p.x);
      shape.element.setAttribute("y", p.y);
    }
  }

  function turnBy(right, down) {
    view.turn -= right;
    view.tilt = Math.min(Math.max(view.tilt + down, -Math.PI / 2), Math.PI / 2);
    shapes.forEach(place);
    solid.prepend(...shapes.filter((shape) => shape.isFace).sort((p, q) => p.depth - q.depth).map((shape) => shape.element));
  }

  solid.addEventListener("pointerdown", (event) => solid.setPointerCapture(event.pointerId));
  solid.addEventListener("pointermove", (event) => {
    if (solid.hasPointerCapture(event.pointerId)) turnBy(event.movementX / 100, event.movementY / 100);
  });
  solid.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-0.1, 0], ArrowRight: [0.1, 0], ArrowUp: [0, -0.1], ArrowDown: [0, 0.1] }[event.key];
    if (!step) return;
    event.preventDefault();
    turnBy(...step);
  });
  solid.tabIndex = 0;
  solid.classList.add("turnable");
  solid.parentElement.querySelector(".hint").hidden = false;
}
