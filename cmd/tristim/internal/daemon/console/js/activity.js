// The strip at the foot of every page: jobs under way, questions to the operator, and failures.
import { ApiError, InputError, path, post } from "./api.js";
import { badge, button, byId, fill, html } from "./dom.js";
import { isGuided } from "./guide.js";
import { isOvertaken, jobButtons, jobTitle } from "./jobs.js";
import { isActive, lab, newestJobs, watch } from "./lab.js";

const ANSWERS = { continue: "Continue", redo: "Redo", stop: "Stop" };
const MOST_ROWS = 4;
const RECENT_MS = 60 * 60 * 1000;

const dismissed = new Set(JSON.parse(sessionStorage.getItem("dismissed")));
/** The simulated shoots whose questions the user has handed over, by job, each with the last one that was answered. */
const handedOver = new Map();
let shown;
let lostContact = false;

const ending = (job) => `${job.id} ${job.finished}`;

const strip = (urgent, ...children) => html("div", { class: urgent ? "strip urgent" : "strip" }, children);

const text = (...children) => html("span", { class: "text" }, children);

function needsAttention(job) {
  const recentFailure = job.state === "failed" && Date.now() - new Date(job.finished) < RECENT_MS;
  return (recentFailure || job.state === "interrupted") && !dismissed.has(ending(job)) && !isOvertaken(job);
}

function dismiss(job) {
  dismissed.add(ending(job));
  sessionStorage.setItem("dismissed", JSON.stringify([...dismissed]));
  render();
}

const answer = (job, choice) => post(path`jobs/${job.id}/answer`, { question: job.question.id, answer: choice });

function answerForTheUser(job) {
  if (handedOver.get(job.id) === job.question.id) return;
  handedOver.set(job.id, job.question.id);
  answer(job, "continue");
}

function questionRow(job) {
  const { choices, last } = job.question;
  const answers = choices.map((choice) =>
    button(ANSWERS[choice] ?? choice, `${choice} ${job.id}`, () => answer(job, choice)),
  );
  answers[0].classList.add("primary", "answer");
  const controls = html(
    "span",
    { class: "bar" },
    isGuided(job) && html("a", { href: "#guide" }, "Where?"),
    html("a", { href: "#rig" }, "Live view"),
    answers,
    lab.status.simulated && button("Do the rest for me", `hand over ${job.id}`, () => answerForTheUser(job)),
  );
  const question = html("span", { class: "text", role: "alert" }, job.question.text);
  return strip(true, badge(last?.doubt ? "caution" : "", jobTitle(job)), question, controls);
}

function row(job) {
  if (job.state === "waiting" && job.question && !handedOver.has(job.id)) return questionRow(job);
  if (!isActive(job)) {
    return strip(
      true,
      badge(job.state === "failed" ? "bad" : "caution", job.state),
      text(jobTitle(job), job.error && `: ${job.error}`),
      jobButtons(job),
      button("Dismiss", `dismiss ${job.id}`, () => dismiss(job)),
    );
  }
  const node = strip(
    false,
    html("strong", {}, jobTitle(job)),
    text(),
    html("progress", { "aria-label": jobTitle(job) }),
    jobButtons(job),
  );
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

function stateOnScreen(job) {
  return handedOver.has(job.id) && isActive(job) ? job.id : [job.id, job.state, job.question?.id];
}

function render() {
  const all = newestJobs();
  const inState = (state) => all.filter((job) => job.state === state).reverse();
  inState("waiting")
    .filter((job) => job.question && handedOver.has(job.id))
    .forEach(answerForTheUser);
  const jobs = [...inState("waiting"), ...inState("running"), ...all.filter(needsAttention), ...inState("queued")];
  // Progress alone redraws nothing, so that a button is not replaced while it is being pressed.
  const states = [lab.plate, jobs.map(stateOnScreen)].join();
  if (states !== shown) {
    shown = states;
    fill(
      byId("activity"),
      jobs.slice(0, MOST_ROWS).map(row),
      jobs.length > MOST_ROWS && strip(false, html("a", { href: "#jobs" }, `and ${jobs.length - MOST_ROWS} more`)),
      jobs.length === 0 && strip(false, html("span", { class: "hint" }, "Nothing is running.")),
    );
    offerAnswer();
  }
  byId("activity").querySelectorAll("[data-job]").forEach(showProgress);
  document.title = inState("waiting").length ? "Waiting for you · tristim" : "tristim";
}

watch(["jobs", "files", "plate"], render);

// A held key or a double click must not answer the next question unread.
byId("activity").addEventListener(
  "keydown",
  (event) => event.repeat && event.key === "Enter" && event.preventDefault(),
);
byId("activity").addEventListener("click", (event) => event.detail > 1 && event.stopPropagation(), { capture: true });

// Every failed call ends here, so none goes unreported.
addEventListener("unhandledrejection", (event) => {
  if (event.reason instanceof ApiError || event.reason instanceof InputError) event.preventDefault();
  lostContact = event.reason.status === 0;
  fill(
    byId("problems"),
    strip(
      true,
      badge("bad", "problem"),
      text(event.reason.message),
      button("Dismiss", "dismiss", () => fill(byId("problems"))),
    ),
  );
});

addEventListener("daemon-answered", () => {
  if (lostContact) fill(byId("problems"));
  lostContact = false;
});

addEventListener("submit", () => fill(byId("problems")), { capture: true });
