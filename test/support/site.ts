import { connect } from "listwise";
import { createTenant } from "listwise/testing";

/** A connection to a tenant whose lists are given in wire terms, so that no schema has a hand in them. */
export function rawSite(
  lists = [],
  { timeZone = "Europe/Berlin", language, connect: more, ...options } = {},
) {
  const tenant = createTenant(options);
  const home = tenant.addSite({ timeZone, language });
  const stored = lists.map((list) => home.addList(list));
  const { fetch, credential, clock } = tenant;
  const reconnect = (other = {}) =>
    connect({ site: home.url, timeZone, fetch, credential, clock, ...more, ...other });
  return {
    tenant,
    home,
    reconnect,
    site: reconnect(),
    /** The last of the lists. */
    stored: stored.at(-1),
    itemReads: () => tenant.requests.filter(({ method, path }) => method === "GET" && /\/items/.test(path)),
    writes: () => tenant.requests.filter(({ method, path }) => method !== "GET" && path !== "/$batch"),
  };
}

export async function collect(iterable) {
  const all = [];
  for await (const entry of iterable) all.push(entry);
  return all;
}

/** What a call throws or rejects with. */
export async function failure(call) {
  try {
    await (typeof call === "function" ? call() : call);
  } catch (error) {
    return error;
  }
  throw new Error("Expected a failure.");
}

/** A seeded source of whole numbers below a bound. */
export function dice(seed) {
  let state = seed;
  return (sides) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * sides);
  };
}
