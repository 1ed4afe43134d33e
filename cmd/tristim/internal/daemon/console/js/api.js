// Calls the daemon.

export class ApiError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** A template tag for API paths, which escapes what is put into them. */
export const path = (parts, ...values) => "api/" + String.raw({ raw: parts }, ...values.map(encodeURIComponent));

export async function request(method, url, body) {
  const json = body && { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const response = await fetch(url, { method, ...json }).catch(() => {
    throw new ApiError(0, "The daemon does not answer. Is tristim serve running?");
  });
  if (response.ok) return response;
  if (response.status === 401) dispatchEvent(new Event("token-needed"));
  const problem = await response.json().catch(() => ({}));
  const details = (problem.errors ?? []).map((error) => [error.location, error.message].filter(Boolean).join(": "));
  throw new ApiError(response.status, [problem.detail ?? response.statusText, ...details].join("; "));
}

export const get = async (url) => (await request("GET", url)).json();

export async function post(url, body) {
  const response = await request("POST", url, body);
  return response.status === 204 ? null : response.json();
}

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
      failure = await load(() => wanted).then(() => null, (error) => error);
    }
    running = false;
    if (failure) throw failure;
  };
}
