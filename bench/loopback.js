import { connect } from "../dist/index.js";
import { GRAPH, Orders, SITE, ZONE } from "./schema.js";

/** Sends every request of this process to the benchmark's server. The Graph client follows only HTTPS links. */
export function redirectTo(origin) {
  const { fetch } = globalThis;
  globalThis.fetch = (url, init) => fetch(origin + String(url).slice(GRAPH.length), init);
}

const credential = { getToken: async () => ({ token: "any", expiresOnTimestamp: Number.MAX_SAFE_INTEGER }) };

export const openOrders = () => connect({ site: SITE, credential, ...ZONE }).list(Orders);
