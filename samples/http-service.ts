// Serves GET /licences?status=Open&q=cad&limit=3&cursor=… as JSON. Run it with `npm run sample:service`.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { type ListClient, QueryError, type WhereOf } from "listwise";
import { z } from "zod";
import { Licences } from "./lists.js";
import { runSample } from "./support/run.js";

const Search = z.strictObject({
  status: z.enum(["Open", "Closed"]).optional(),
  q: z.string().max(255).optional(),
  limit: z.coerce.number().int().min(1).max(100).default(20),
  cursor: z.string().optional(),
});

async function answer(licences: ListClient<typeof Licences>, url: URL): Promise<[number, unknown]> {
  if (url.pathname !== "/licences") return [404, { error: "Try GET /licences." }];
  const search = Search.safeParse(Object.fromEntries(url.searchParams));
  if (!search.success) return [400, { error: z.prettifyError(search.error) }];
  const { status, q, limit, cursor } = search.data;
  // An undefined condition is an error, so that a bug cannot widen a query. Optional ones are left out.
  const where: WhereOf<typeof Licences> = {
    ...(status && { status }),
    ...(q && { product: { contains: q } }),
  };
  const page = await licences.page({
    where,
    select: ["product", "seats", "expires", "vendor.name", "vendor.country"],
    orderBy: { expires: "asc" },
    limit,
    cursor,
    signal: AbortSignal.timeout(10_000),
  });
  return [200, page];
}

function explainFailure(error: unknown): [number, unknown] {
  if (error instanceof QueryError) return [400, { error: error.message }];
  console.error(error);
  return [502, { error: "The list could not be read." }];
}

await runSample(async ({ site }) => {
  const licences = site.list(Licences);
  const server = createServer(async ({ method, url = "" }, response) => {
    const [status, body] =
      method === "GET" && url.startsWith("/")
        ? await answer(licences, new URL(`http://localhost${url}`)).catch(explainFailure)
        : [405, { error: "Try GET /licences." }];
    response.writeHead(status, { "Content-Type": "application/json" }).end(JSON.stringify(body, null, 2));
  });
  await once(server.listen(Number(process.env.PORT ?? 3000), "127.0.0.1"), "listening");
  console.log(`Try http://127.0.0.1:${(server.address() as AddressInfo).port}/licences?status=Open&limit=3`);
});
