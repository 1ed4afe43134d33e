// Mirrors the daemon's state, and tells the pages when a part of it changes.
import { InputError, get, hideFolder, latestOnly, parse, path, post } from "./api.js";
import { byId } from "./dom.js";

const RETRY_MS = 2000;

export const lab = {
  online: true,
  status: null,
  jobs: new Map(),
  shoots: [],
  calibrations: [],
  images: [],
  bin: [],
  plate: null,
};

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

export const waitingJob = () => newestJobs().find((job) => job.state === "waiting" && job.question);

export const takenNames = () => [...lab.images, ...[...lab.shoots, ...lab.jobs.values()].map((item) => item.name)];

export const findShoot = (name) => lab.shoots.find((shoot) => shoot.name === name);

export const findCalibration = (name) => lab.calibrations.find((entry) => entry.name === name);

/** The white plate's region for the next shoot. */
export const plate = () => lab.plate ?? lab.status.plate;

export const setPlate = (region) => update("plate", { plate: region });

export const refreshFiles = latestOnly(async () => {
  const [shoots, calibrations, images, bin] = await Promise.all(
    [path`shoots`, path`calibrations`, path`images`, path`bin`].map(get),
  );
  update("files", { shoots: shoots ?? [], calibrations: calibrations ?? [], images: images ?? [], bin });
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

/** Queues a shoot. A simulated rig asks the operator as a real one does, unless the user has turned that off. */
export async function submitShoot(spec) {
  if (lab.images.includes(spec.name) && !findShoot(spec.name)) {
    throw new InputError(`There is an image named ${spec.name}, which the shoot would replace: choose another name.`);
  }
  const ask = lab.status.simulated && byId("sim-asks").checked;
  return submit({ kind: "shoot", ask: ask || undefined, ...spec });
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
  const [before, statusBefore] = [new Map(lab.jobs), lab.status];
  const status = await get(path`status`);
  if (lab.status === statusBefore) noteStatus(status);
  for (const job of (await get(path`jobs`)) ?? []) {
    if (lab.jobs.get(job.id) === before.get(job.id)) lab.jobs.set(job.id, job);
  }
  update("jobs");
  await refreshFiles();
}

function hear({ data: { type, data } }) {
  if (type === "status") return noteStatus(parse(data));
  if (type === "job") {
    const job = parse(data);
    noteJob(job);
    return isActive(job) || refreshFiles();
  }
  update("online", { online: type === "open" });
  if (type === "open") catchUp();
}

/** Follows the daemon's events, for as long as the page is open. */
export async function connect() {
  try {
    const status = await get(path`status`);
    hideFolder(status.data);
    update("status", { status });
  } catch (error) {
    if (error.status === 401) return;
    update("online", { online: false });
    setTimeout(connect, RETRY_MS);
    return;
  }
  const port = window.SharedWorker ? new SharedWorker("js/stream.js").port : new Worker("js/stream.js");
  port.onmessage = hear;
  // Renaming and deleting are not jobs, so another tab may have done them unannounced.
  addEventListener("focus", () => lab.online && refreshFiles());
}
