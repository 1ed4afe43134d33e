// Shows the page that the address names, as in #scene/NAME.
import { byId } from "./dom.js";

export const link = (page, subject) => `#${page}/${encodeURIComponent(subject)}`;

export function route() {
  const [page, subject = ""] = location.hash.slice(1).split("/");
  return { page: byId(`page-${page}`) ? page : "rig", subject: decodeURIComponent(subject) };
}

/** Calls back with the subject whenever the page is opened. */
export function onOpen(page, callback) {
  addEventListener("page-opened", () => route().page === page && callback(route().subject));
}

function show() {
  const { page } = route();
  for (const section of document.querySelectorAll(".page")) section.hidden = section.id !== `page-${page}`;
  for (const tab of document.querySelectorAll("nav a")) tab.ariaCurrent = tab.hash === `#${page}` ? "page" : null;
  dispatchEvent(new Event("page-opened"));
}

export function startRouter() {
  addEventListener("hashchange", show);
  show();
}
