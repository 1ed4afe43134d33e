// Calls the daemon.

export class ApiError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** Refuses what the user typed or chose, before the daemon is asked. */
export class InputError extends Error {}

/** A template tag for API paths, which escapes what is put into them. */
export const path = (parts, ...values) => "api/" + String.raw({ raw: parts }, ...values.map(encodeURIComponent));

/** Keys whose text is for people. */
const MESSAGES = ["detail", "error", "problem", "text"];

let dataFolder = null;

/** From now on, messages name the data folder's files from there, and not by the server's path. */
export function hideFolder(folder) {
  dataFolder = new RegExp(String.raw`(?<![^\s"(])${folder.replace(/[^\w]/g, "\\$&")}[\\/]`, "g");
}

export const parse = (json) =>
  JSON.parse(json, (key, value) => {
    const shorten = (text) => (dataFolder && typeof text === "string" ? text.replace(dataFolder, "") : text);
    if (key === "warnings") return value?.map(shorten);
    return MESSAGES.includes(key) ? shorten(value) : value;
  });

export function refusal(status, reply) {
  if (status === 401) dispatchEvent(new Event("token-needed"));
  const problem = reply.startsWith("{") ? parse(reply) : {};
  const details = (problem.errors ?? []).map((error) => [error.location, error.message].filter(Boolean).join(": "));
  return new ApiError(status, [problem.detail ?? `The daemon replied ${status}`, ...details].join("; "));
}

export async function request(method, url, body) {
  const json = body && { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const response = await fetch(url, { method, ...json }).catch(() => {
    throw new ApiError(0, "The daemon does not answer. Is tristim serve running?");
  });
  dispatchEvent(new Event("daemon-answered"));
  if (!response.ok) throw refusal(response.status, await response.text());
  return response;
}

async function call(method, url, body) {
  const response = await request(method, url, body);
  return response.status === 204 ? null : parse(await response.text());
}

export const get = (url) => call("GET", url);

export const post = (url, body) => call("POST", url, body);

export const put = (url, body) => call("PUT", url, body);

export const remove = (url) => call("DELETE", url);

/**
 * Wraps a slow load so that one runs at a time, and calls made meanwhile become one more run.
 * The load is given a function that tells whether its result is already out of date.
 */
export function latestOnly(load) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    let failure;
    while (wanted) {
      wanted = false;
      failure = await load(() => wanted).then(
        () => null,
        (error) => error,
      );
    }
    running = false;
    if (failure) throw failure;
  };
}
