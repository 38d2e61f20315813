/** Calls to the REST API, signed in by the page's session. */

/** No answer, or one that says nothing about the request itself. */
const PASSING = [0, 408, 429, 502, 503, 504];

export class ApiError extends Error {
  /**
   * @param {number} status 0 where the server could not be reached, and the request may or may not have arrived.
   * @param {any} body
   */
  constructor(status, body) {
    const passing = PASSING.includes(status);
    const fallback = passing ? gettext("The server cannot be reached.") : gettext("The server could not do this.");
    super(firstMessage(body) ?? fallback);
    this.status = status;
    this.body = body;
    /** Whether the same request may succeed later. */
    this.passing = passing;
  }
}

/** @returns {string | undefined} The first text in an error body, however deep. */
function firstMessage(body) {
  if (typeof body === "string") return body;
  return Object.values(body ?? {})
    .map(firstMessage)
    .find(Boolean);
}

/** The cookie is read each time, because signing in again in another tab replaces it. */
export function csrfToken() {
  const cookie = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/);
  return cookie?.[1] ?? document.querySelector("meta[name=csrf-token]").content;
}

/**
 * @param {string} method
 * @param {string} path Under /api/v1/.
 * @param {object | FormData} [body]
 * @param {{key?: string, signal?: AbortSignal}} [options] `key` is an Idempotency-Key.
 * @returns {Promise<any>}
 */
export async function api(method, path, body, { key, signal } = {}) {
  const headers = { Accept: "application/json", "X-CSRFToken": csrfToken() };
  if (key) headers["Idempotency-Key"] = key;
  if (body && !(body instanceof FormData)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  let response, answer;
  try {
    response = await fetch(`/api/v1/${path}`, { method, headers, body, signal });
    answer = response.headers.get("Content-Type")?.includes("json") ? await response.json() : null;
  } catch {
    throw new ApiError(0, null);
  }
  if (!response.ok) throw new ApiError(response.status, answer);
  return answer;
}

/** A time-ordered UUID. `crypto.randomUUID` is missing on plain HTTP, which closed networks often use. */
export function uuid7() {
  const random = Array.from(crypto.getRandomValues(new Uint8Array(9)), (byte) => byte.toString(16).padStart(2, "0"));
  const hex = Date.now().toString(16).padStart(12, "0") + random.join("");
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-7${hex.slice(12, 15)}-8${hex.slice(15, 18)}-${hex.slice(18)}`;
}
