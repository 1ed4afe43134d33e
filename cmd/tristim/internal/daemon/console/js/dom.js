// Builds elements. Strings only ever become text nodes or attribute values, never markup.

export const byId = (id) => document.getElementById(id);

function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  return fill(node, ...children);
}

/** Makes an element. An attribute that is a function listens for the event of that name. */
export const html = (tag, attributes = {}, ...children) => build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Replaces a node's children, leaving out null and false. Focus stays on the control with the same data-key. */
export function fill(node, ...children) {
  const key = node.contains(document.activeElement) && document.activeElement.dataset.key;
  node.replaceChildren(...children.flat(Infinity).filter((child) => child !== false && child != null));
  if (key) node.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus();
  return node;
}

export const button = (label, key, click) => html("button", { type: "button", "data-key": key, click }, label);

export const hint = (...text) => html("p", { class: "hint" }, text);

/** Marks a state as "good", "caution" or "bad". The style gives each its own sign as well as its colour. */
export const badge = (level, label) => html("span", { class: `badge ${level}` }, label);

export const banner = (level, title, ...text) =>
  html("div", { class: `banner ${level}` }, badge(level, title), html("span", {}, text));

export const warnings = (texts) => (texts ?? []).map((text) => html("p", { class: "warning" }, text));

/** Shows the warnings of a result, a calibration or an image's metadata. What an older release stored has only texts. */
export function warningsOf(result) {
  if (!result.warning_details) return warnings(result.warnings);
  return result.warning_details.map(({ code, severity, text }) =>
    html(
      "p",
      { class: `warning ${severity}`, title: code },
      severity === "serious" && [badge("bad", severity), " "],
      text,
    ),
  );
}

export const seriousOf = (result) => (result.warning_details ?? []).filter(({ severity }) => severity === "serious");

export const verdict = (pass) => (pass ? badge("good", "passed") : badge("bad", "failed"));

/** Makes the content of a <dl> from an object. */
export const facts = (entries) =>
  Object.entries(entries).map(([term, value]) => [html("dt", {}, term), html("dd", {}, value)]);

export function table(headings, rows, attributes = {}) {
  return html(
    "table",
    attributes,
    html(
      "thead",
      {},
      html(
        "tr",
        {},
        headings.map((heading) => (heading ? html("th", { scope: "col" }, heading) : html("td"))),
      ),
    ),
    html(
      "tbody",
      {},
      rows.map((row) =>
        html(
          "tr",
          {},
          row.map((cell) => html("td", {}, cell)),
        ),
      ),
    ),
  );
}

/** Sets the options of a <select> from values or [value, label] pairs, keeping the choice if it remains. */
export function setOptions(select, options) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  if (JSON.stringify(pairs) === JSON.stringify([...select.options].map((o) => [o.value, o.textContent]))) return;
  const chosen = select.value;
  fill(
    select,
    pairs.map(([value, label]) => html("option", { value }, label)),
  );
  if (pairs.some(([value]) => value === chosen)) select.value = chosen;
}

export function swatch(colour) {
  const node = html("span", { class: "swatch" });
  node.style.backgroundColor = colour;
  return node;
}

export const labSwatch = (lab) => swatch(`lab(${lab.join(" ")})`);

export function download(url, name) {
  html("a", { href: url, download: name }).click();
}
