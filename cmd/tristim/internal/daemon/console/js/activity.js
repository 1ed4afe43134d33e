// The strip at the foot of every page: jobs under way, questions to the operator, and failures.
import { ApiError, path, post } from "./api.js";
import { button, byId, fill, html } from "./dom.js";
import { jobButton, jobTitle } from "./jobs.js";
import { isActive, lab, newestJobs, watch } from "./lab.js";

const ANSWERS = { continue: "Continue", redo: "Redo", stop: "Stop" };
const MOST_ROWS = 4;
const RECENT_MS = 60 * 60 * 1000;

const dismissed = new Set(JSON.parse(sessionStorage.getItem("dismissed")));
let shown;

const ending = (job) => `${job.id} ${job.finished}`;

const strip = (urgent, ...children) => html("div", { class: urgent ? "strip urgent" : "strip" }, children);

const text = (...children) => html("span", { class: "text" }, children);

const badge = (label) => html("span", { class: "badge" }, label);

function needsAttention(job) {
  const recentFailure = job.state === "failed" && Date.now() - new Date(job.finished) < RECENT_MS;
  return (recentFailure || job.state === "interrupted") && !dismissed.has(ending(job));
}

function dismiss(job) {
  dismissed.add(ending(job));
  sessionStorage.setItem("dismissed", JSON.stringify([...dismissed]));
  render();
}

function questionRow(job) {
  const { id, choices } = job.question;
  const answers = choices.map((answer) =>
    button(ANSWERS[answer] ?? answer, `${answer} ${job.id}`, () => post(path`jobs/${job.id}/answer`, { question: id, answer })));
  answers[0].classList.add("primary", "answer");
  return strip(true, badge(jobTitle(job)), html("span", { class: "text", role: "alert" }, job.question.text), answers);
}

function row(job) {
  if (job.state === "waiting" && job.question) return questionRow(job);
  if (!isActive(job)) {
    return strip(true, badge(job.state), text(jobTitle(job), job.error && `: ${job.error}`), jobButton(job),
      button("Dismiss", `dismiss ${job.id}`, () => dismiss(job)));
  }
  const node = strip(false, html("strong", {}, jobTitle(job)), text(), html("progress", { "aria-label": jobTitle(job) }), jobButton(job));
  node.dataset.job = job.id;
  return node;
}

function showProgress(node) {
  const { state, progress } = lab.jobs.get(node.dataset.job);
  node.querySelector(".text").textContent = state === "queued" ? "queued" : progress.step || "working";
  node.querySelector("progress").value = progress.total ? progress.done / progress.total : 0;
}

/** Lets the operator go on with Enter, unless they are using another control. */
function offerAnswer() {
  const focused = document.activeElement;
  if (focused === document.body || focused.matches("form button")) byId("activity").querySelector(".answer")?.focus();
}

function render() {
  const all = newestJobs();
  const inState = (state) => all.filter((job) => job.state === state).reverse();
  const jobs = [...inState("waiting"), ...inState("running"), ...all.filter(needsAttention), ...inState("queued")];
  const states = jobs.map((job) => [job.id, job.state, job.question?.id]).join();
  if (states !== shown) {
    shown = states;
    fill(byId("activity"), jobs.slice(0, MOST_ROWS).map(row),
      jobs.length > MOST_ROWS && strip(false, html("a", { href: "#jobs" }, `and ${jobs.length - MOST_ROWS} more`)),
      jobs.length === 0 && strip(false, html("span", { class: "hint" }, "Nothing is running.")));
    offerAnswer();
  }
  byId("activity").querySelectorAll("[data-job]").forEach(showProgress);
  document.title = inState("waiting").length ? "Waiting for you · tristim" : "tristim";
}

watch(["jobs"], render);

// A held key or a double click must not answer the next question unread.
byId("activity").addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && event.preventDefault());
byId("activity").addEventListener("click", (event) => event.detail > 1 && event.stopPropagation(), { capture: true });

// Every failed call ends here, so none goes unreported.
addEventListener("unhandledrejection", (event) => {
  if (event.reason instanceof ApiError) event.preventDefault();
  fill(byId("problems"), strip(true, badge("problem"), text(event.reason.message), button("Dismiss", "dismiss", () => fill(byId("problems")))));
});

addEventListener("submit", () => fill(byId("problems")));
