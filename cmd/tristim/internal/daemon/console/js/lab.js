// Mirrors the daemon's state, and tells the pages when a part of it changes.
import { get, latestOnly, path, post } from "./api.js";

const RETRY_MS = 2000;

export const lab = { online: true, status: null, jobs: new Map(), shoots: [], calibrations: [], images: [], plate: null };

const changes = new EventTarget();

/** Calls back when one of these changes: "online", "status", "jobs", "files" or "plate". */
export function watch(topics, callback) {
  for (const topic of topics) changes.addEventListener(topic, () => callback());
}

function update(topic, values) {
  Object.assign(lab, values);
  changes.dispatchEvent(new Event(topic));
}

export const isActive = (job) => ["queued", "running", "waiting"].includes(job.state);

export const newestJobs = () => [...lab.jobs.values()].sort((a, b) => new Date(b.created) - new Date(a.created));

export const takenNames = () => [...lab.shoots, ...lab.jobs.values()].map((item) => item.name);

/** The white plate's region for the next shoot. */
export const plate = () => lab.plate ?? lab.status.plate;

export const setPlate = (region) => update("plate", { plate: region });

export const refreshFiles = latestOnly(async () => {
  const [shoots, calibrations, images] = await Promise.all([get(path`shoots`), get(path`calibrations`), get(path`images`)]);
  update("files", { shoots: shoots ?? [], calibrations: calibrations ?? [], images: images ?? [] });
});

function noteJob(job) {
  lab.jobs.set(job.id, job);
  update("jobs");
}

function noteStatus(status) {
  const recalibrated = status.calibration !== lab.status.calibration;
  update("status", { status });
  if (recalibrated) refreshFiles();
}

/** Queues a job. */
export async function submit(spec) {
  const job = await post(path`jobs`, spec);
  if (!lab.jobs.has(job.id)) noteJob(job); // an event that came first is newer than this reply
  return job;
}

/** Runs a job and returns its result, or null if it ends otherwise, which the activity strip reports. */
export async function run(spec) {
  const { id } = await submit(spec);
  while (isActive(lab.jobs.get(id))) {
    await new Promise((resolve) => changes.addEventListener("jobs", resolve, { once: true }));
  }
  const job = lab.jobs.get(id);
  return job.state === "done" ? job.result : null;
}

/** Fetches what was missed while disconnected, without undoing events that arrive meanwhile. */
async function catchUp() {
  const before = new Map(lab.jobs);
  for (const job of (await get(path`jobs`)) ?? []) {
    if (lab.jobs.get(job.id) === before.get(job.id)) lab.jobs.set(job.id, job);
  }
  update("jobs");
  await refreshFiles();
}

function reconnect() {
  update("online", { online: false });
  setTimeout(connect, RETRY_MS);
}

/** Follows the daemon's events, for as long as the page is open. */
export async function connect() {
  try {
    update("status", { status: await get(path`status`) });
  } catch (error) {
    if (error.status !== 401) reconnect();
    return;
  }
  const events = new EventSource(path`events`);
  events.addEventListener("open", () => {
    update("online", { online: true });
    catchUp();
  });
  events.addEventListener("status", (event) => noteStatus(JSON.parse(event.data)));
  events.addEventListener("job", (event) => {
    const job = JSON.parse(event.data);
    noteJob(job);
    if (!isActive(job)) refreshFiles();
  });
  events.addEventListener("error", () => {
    events.close();
    reconnect();
  });
}
