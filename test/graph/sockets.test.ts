import { expect, onTestFinished, test } from "vitest";
import { createTransport } from "../../src/graph/transport.js";
import { failureOf, listen, virtualClock } from "./support.js";

async function serve(fault, options = {}) {
  const seen = [];
  const server = await listen((request, response) => {
    if (seen.push(request.method) === 1) fault(response);
    else response.end('\uFEFF{"ok":"é"}');
  });
  onTestFinished(server.close);
  return {
    seen,
    server,
    transport: createTransport({ graphUrl: server.url, clock: virtualClock(), ...options }, null),
  };
}

const faults = [
  ["drops the connection", (response) => response.destroy(), {}],
  ["cuts the body off", (response) => response.write('{"ok"', () => response.destroy()), {}],
  ["stalls in the body", (response) => response.write('{"ok"'), { timeout: 500 }],
];

test.each(faults)("a read survives a server that %s", async (_, fault, options) => {
  const { transport, seen } = await serve(fault, options);
  expect((await transport.send({ path: "/a" })).body).toEqual({ ok: "é" });
  expect(seen.length).toBeGreaterThan(1);
});

test.each(faults)("a create is unknown when the server %s", async (_, fault, options) => {
  const { transport, seen } = await serve(fault, options);
  expect((await failureOf(transport.send({ method: "POST", path: "/a", body: {} }))).name).toBe(
    "UnknownOutcomeError",
  );
  expect(seen).toEqual(["POST"]);
});

test("a create to a server that has stopped is a plain failure", async () => {
  const { transport, server } = await serve(() => {});
  await server.close();
  expect(await failureOf(transport.send({ method: "POST", path: "/a", body: {} }))).toMatchObject({
    name: "RequestError",
    message: expect.stringMatching(/could not reach Graph.*ECONNREFUSED.*4 tries/),
  });
});

test("a redirect is reported, and its target hears nothing", async () => {
  const target = await serve((response) => response.end("{}"));
  const { transport } = await serve((response) =>
    response.writeHead(307, { Location: `${target.server.url}/a?b=c` }).end(),
  );
  expect((await failureOf(transport.send({ path: "/a" }))).message).toContain(
    `(307) to ${target.server.url},`,
  );
  expect(target.seen).toEqual([]);
});
