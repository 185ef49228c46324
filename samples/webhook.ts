// Prints changes as Graph announces them. Run it with `npm run sample:webhook`.
// On a real tenant, WEBHOOK_URL must be a public HTTPS address that leads to PORT (default 3000) here.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { webhookHandler } from "listwise";
import { Licences } from "./lists.js";
import { runSample } from "./support/run.js";

const DAY = 86_400_000;
const server = createServer();
const local = (): string => `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

await runSample(
  async ({ site, fake }) => {
    const licences = site.list(Licences);
    const clientState = randomUUID();
    let cursor = "latest";
    async function printChanges(): Promise<void> {
      for await (const page of licences.changes({
        cursor,
        onInvalid: (error) => console.error(error.message),
      })) {
        for (const { id, product } of page.upserted) console.log(`Changed ${id}: ${JSON.stringify(product)}`);
        for (const id of page.deleted) console.log(`Deleted ${id}`);
        cursor = page.cursor;
      }
    }
    await printChanges();

    const handler = webhookHandler({ clientState, onChange: printChanges });
    server.on("request", async (incoming, outgoing) => {
      try {
        const body = incoming.method === "POST" ? incoming : null;
        const request = new Request(local() + incoming.url, {
          method: incoming.method,
          body,
          duplex: "half",
        });
        const response = await handler(request);
        outgoing.writeHead(response.status, Object.fromEntries(response.headers)).end(await response.text());
      } catch {
        outgoing.writeHead(400).end();
      }
    });
    await once(server.listen(fake ? 0 : Number(process.env.PORT ?? 3000), "127.0.0.1"), "listening");

    try {
      const notificationUrl = fake ? "https://service.example/hook" : (process.env.WEBHOOK_URL ?? "");
      const { id, expires } = await licences.subscribe({ notificationUrl, clientState });
      console.log(`Subscribed until ${expires.toISOString()}.`);
      if (fake) {
        fake.sites[0]?.list(Licences.name).editItem(1, { Column3: "80" });
        fake.sites[0]?.list(Licences.name).deleteItem(4);
        await fake.deliverNotifications();
      } else {
        const renewal = setInterval(() => licences.renew(id).catch(console.error), DAY);
        await once(process, "SIGINT");
        clearInterval(renewal);
      }
      await licences.unsubscribe(id);
      await handler.idle();
    } finally {
      server.close().closeAllConnections();
    }
  },
  // The fake tenant reaches the public address as a tunnel would.
  { webhookFetch: (url, init) => fetch(local() + new URL(url).search, init) },
);
