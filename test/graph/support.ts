import { createServer } from "node:http";
import { createTransport } from "../../src/graph/transport.js";

export const GRAPH = "https://graph.microsoft.com/v1.0";
export const START = Date.UTC(2030, 0, 1);
export const tick = () => new Promise((resolve) => setImmediate(resolve));

/** Time passes only when everything else has come to rest, and then to the earliest sleeper. */
export function virtualClock() {
  let now = START;
  const sleepers = [];
  const sleeps = [];
  function wake() {
    const { at, resolve } = sleepers.sort((a, b) => a.at - b.at).shift();
    now = Math.max(now, at);
    resolve();
  }
  return {
    sleeps,
    now: () => now,
    advance: (ms) => (now += ms),
    sleep: (ms) =>
      new Promise((resolve) => {
        sleeps.push(ms);
        sleepers.push({ at: now + ms, resolve });
        setImmediate(wake);
      }),
  };
}

export const json = (body, status = 200, headers = {}) => Response.json(body, { status, headers });
export const refusal = (status, code = "someCode", message = "Some message", headers = {}) =>
  json({ error: { code, message } }, status, { "request-id": "req-1", ...headers });
export const throttled = (seconds, status = 429) =>
  refusal(status, "TooManyRequests", "Slow down", { "Retry-After": String(seconds) });
export const socketError = (code) =>
  new TypeError("fetch failed", { cause: Object.assign(new Error(`socket says ${code}`), { code }) });
export const never = () => new Promise(() => {});
export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error("expected a rejection")),
    (error) => error,
  );

/** A transport whose fetch answers from a function, or from a script whose last step repeats. */
export function setup(script, options = {}, host = null) {
  const clock = virtualClock();
  const sent = [];
  const events = [];
  const transport = createTransport(
    {
      clock,
      credential: {
        getToken: async () => ({ token: "token-1", expiresOnTimestamp: clock.now() + 3_600_000 }),
      },
      onEvent: (event) => events.push(event),
      async fetch(url, init) {
        const body = init.body === undefined ? undefined : JSON.parse(init.body);
        const request = { ...init, url, body, headers: new Headers(init.headers), at: clock.now() - START };
        sent.push(request);
        const step = Array.isArray(script) ? (script[sent.length - 1] ?? script.at(-1)) : script;
        const answer = typeof step === "function" ? await step(request) : step;
        if (answer instanceof Error) throw answer;
        return typeof step === "function" ? answer : answer.clone();
      },
      ...options,
    },
    host,
  );
  return { transport, sent, events, clock };
}

export async function listen(handler) {
  const server = createServer(handler);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}
