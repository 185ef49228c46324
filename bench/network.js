import { deepStrictEqual, equal } from "node:assert";
import { fork } from "node:child_process";
import { once } from "node:events";
import { Client, PageIterator } from "@microsoft/microsoft-graph-client";
import { GraphBrowser, graphfi } from "@pnp/graph";
import "@pnp/graph/list-item/index.js";
import "@pnp/graph/lists/index.js";
import "@pnp/graph/sites/index.js";
import { BearerToken, InjectHeaders } from "@pnp/queryable";
import { openOrders, redirectTo } from "./loopback.js";
import { byHand } from "./mappers.js";
import { LEAN } from "./schema.js";
import { median, node, pathOf, repeat } from "./support.js";

/** Reads, creates and memory, against a server in another process. */
export async function measureNetwork({ items, creates, latency, rounds }) {
  const server = fork(pathOf("server.js"), [String(items)]);
  const [{ origin, path }] = await once(server, "message");
  const configure = async (settings = {}) => server.send(settings) && (await once(server, "message"))[0];
  redirectTo(origin);
  const { readers, writers } = contenders(path, creates);

  /** Takes the contenders in turn, round after round, and gives each one's median. */
  async function race(group) {
    const runs = await repeat(rounds, async () => {
      const round = {};
      for (const [name, run] of Object.entries(group)) {
        await configure({ latency });
        const started = performance.now();
        await run();
        round[name] = { ms: performance.now() - started, ...(await configure()) };
      }
      return round;
    });
    return Object.fromEntries(
      Object.keys(group).map((name) => [
        name,
        { ...runs[0][name], ms: median(runs.map((run) => run[name].ms)) },
      ]),
    );
  }

  try {
    // A pass without delay checks the contenders, and warms them and the server.
    const records = await readers.listwise();
    for (const [name, read] of Object.entries(readers)) {
      const found = await read();
      equal(found.length, items, name);
      if (name.endsWith("Tuned")) deepStrictEqual(found.map(byHand), records, name);
    }
    records.length = 0;
    const reads = await race(readers);
    const writes = await race(writers);

    const streams = await repeat(rounds, async () => {
      const pair = [];
      for (const endless of [items, 10 * items]) {
        await configure({ latency: 0, endless });
        pair.push(JSON.parse(await node("memory.js", origin)));
        equal(pair.at(-1).count, endless);
      }
      return pair;
    });
    return { reads, writes, streams };
  } finally {
    server.disconnect();
  }
}

function contenders(path, creates) {
  const client = Client.initWithMiddleware({ authProvider: { getAccessToken: async () => "any" } });
  const [, , site, , list] = path.split("/");
  const pnp = () =>
    graphfi().using(GraphBrowser(), BearerToken("any")).sites.getById(site).lists.getById(list).items;

  async function iterate(request, options) {
    const all = [];
    await new PageIterator(client, await request.get(), (item) => all.push(item) > 0, options).iterate();
    return all;
  }
  async function gather(pages) {
    const all = [];
    for await (const page of pages) all.push(...page);
    return all;
  }
  const { select, expand, headers } = LEAN;
  const rows = Array.from({ length: creates }, (_, at) => ({ title: `New ${at}`, price: at }));

  // The peers are given the ids, and this connection finds them in the pass that is not timed.
  const orders = openOrders();
  return {
    readers: {
      listwise: () => orders.findMany(),
      graph: () => iterate(client.api(path).expand("fields")),
      pnp: () => gather(pnp().expand("fields")),
      graphTuned: () =>
        iterate(client.api(path).select(select).expand(expand).top(2000).headers(headers), { headers }),
      pnpTuned: () => gather(pnp().select(select).expand(expand).top(2000).using(InjectHeaders(headers))),
    },
    writers: {
      async listwise() {
        equal((await orders.createMany(rows)).filter(({ status }) => status === "created").length, creates);
      },
      async loop() {
        for (const { title, price } of rows)
          await client.api(path).post({ fields: { Title: title, Price: price } });
      },
    },
  };
}
