// Requests that need the token. Each one records in the state whether the server could be reached.
import { options } from "./options.js";
import { state, update } from "./state.js";

export const TROUBLES = {
  "no-token": "This server needs its token. Ask the person who started it.",
  "wrong-token": "The server does not accept this token. Check it, and type it again.",
  offline: "The server does not answer. Your input is kept, and the page goes on trying.",
};

export class Refusal extends Error {
  /** @param {string} message @param {number} status @param {import("./state.js").Fault[]} faults */
  constructor(message, status, faults = [{ key: "", message }]) {
    super(message);
    this.status = status;
    this.faults = faults;
  }

  /** Whether the same request may succeed once the server is back, or the token is right. */
  get isTemporary() {
    return this.status === 0 || this.status === 401;
  }
}

/** @param {string} path @param {RequestInit} init */
export async function request(path, init = {}) {
  const typed = state.token;
  const token = typed.trim();
  /** @param {typeof state.trouble} trouble */
  const record = (trouble) => state.token === typed && state.trouble !== trouble && update({ trouble });
  /** @param {keyof typeof TROUBLES} trouble */
  const refusal = (trouble) => {
    record(trouble);
    return new Refusal(TROUBLES[trouble], trouble === "offline" ? 0 : 401);
  };

  if (options.needs_token && !token) throw refusal("no-token");
  if (/[^ -~]/.test(token)) throw refusal("wrong-token"); // no header can hold it
  const headers = new Headers(token ? { Authorization: `Bearer ${token}` } : {});
  const response = await fetch(path, { ...init, headers }).catch(() => null);
  if (!response) throw refusal("offline");
  if (response.status === 401) throw refusal(token ? "wrong-token" : "no-token");
  record("");
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw new Refusal(body.detail ?? `The server answered with status ${response.status}.`, response.status, body.faults);
}

/** A connection may also break while an answer is read. @param {unknown} error */
export function asRefusal(error) {
  return error instanceof Refusal ? error : new Refusal(TROUBLES.offline, 0);
}
