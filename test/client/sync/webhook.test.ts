import { ConfigError, defineList, webhookHandler } from "listwise";
import { expect, test, vi } from "vitest";
import { failure, rawSite } from "../../support/site.js";

const notificationUrl = "https://service.test/hook?code=function-key";
const clientState = "a-secret-of-some-length";
const post = (body, more = {}) => new Request(notificationUrl, { method: "POST", body, ...more });
const notification = (...entries) =>
  post(JSON.stringify({ value: entries.map((entry) => ({ subscriptionId: "s1", clientState, ...entry })) }));

function setup(webhookFetch) {
  const onChange = vi.fn();
  const handler = webhookHandler({ clientState, onChange });
  const context = rawSite([{ title: "Tasks" }], {
    webhookFetch: webhookFetch ?? ((url, init) => handler(new Request(url, init))),
  });
  return { ...context, handler, onChange, tasks: context.site.list(defineList("Tasks", {})) };
}

test("subscribes, hears of changes, renews and unsubscribes", async () => {
  const { tenant, home, stored, tasks, handler, onChange, writes } = setup();
  const { id, expires } = await tasks.subscribe({ notificationUrl, clientState });
  expect(writes()[0].body).toEqual({
    resource: `sites/${home.id}/lists/${stored.id}`,
    changeType: "updated",
    notificationUrl,
    clientState,
    expirationDateTime: expires.toISOString(),
  });
  expect((expires - tenant.clock.now()) / 60_000).toBe(42_290);

  stored.addItem({ Title: "New" });
  await tenant.deliverNotifications();
  await handler.idle();
  expect(onChange.mock.calls).toEqual([[[id]]]);

  await tenant.clock.sleep(86_400_000);
  expect((await tasks.renew(id)).expires - expires).toBe(86_400_000);
  await tasks.unsubscribe(id);
  expect(tenant.subscriptions()).toEqual([]);
  await tasks.unsubscribe(id);
  expect(await failure(tasks.renew(id))).toMatchObject({ status: 404 });
});

test("reports a failed handshake, and sends no bad option", async () => {
  const { tenant, tasks } = setup(() => new Response("no"));
  const good = { notificationUrl, clientState };
  const tooLate = new Date(tenant.clock.now() + 30 * 86_400_000);
  for (const bad of [
    { notificationUrl: "http://a.test" },
    { clientState: "x".repeat(129) },
    { expires: tooLate },
  ])
    expect(await failure(tasks.subscribe({ ...good, ...bad }))).toBeInstanceOf(ConfigError);
  expect(await failure(tasks.unsubscribe("../sites"))).toBeInstanceOf(ConfigError);
  expect(tenant.requests).toEqual([]);
  expect((await failure(tasks.subscribe(good))).message).toMatch(/400.*validation/i);
});

test("echoes the handshake as plain text", async () => {
  const url = `${notificationUrl}&validationToken=%3Cb%3E+a%2Bb`;
  const response = await setup().handler(new Request(url, { method: "POST" }));
  expect([response.status, await response.text()]).toEqual([200, "<b> a+b"]);
  expect(response.headers.get("content-type")).toMatch(/^text\/plain/);
});

test("refuses what is not Graph's, and runs nothing", async () => {
  const { handler, onChange } = setup();
  const endless = new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(65_536)) });
  const wrong = [clientState.slice(0, -1), clientState + clientState, clientState.toUpperCase(), "", null];
  const requests = [
    ...wrong.map((clientState) => notification({ clientState })),
    ...["{", "null", '{"value":1}', undefined].map((body) => post(body)),
    post(endless, { duplex: "half" }),
    new Request(notificationUrl),
  ];
  const statuses = await Promise.all(requests.map(async (request) => (await handler(request)).status));
  expect(statuses).toEqual([401, 401, 401, 401, 401, 400, 400, 400, 400, 413, 405]);
  await handler.idle();
  expect(onChange).not.toHaveBeenCalled();
});

test("answers at once, folds a burst into one run, and runs once more for what came meanwhile", async () => {
  const runs = [];
  const handler = webhookHandler({
    clientState,
    delay: 100,
    onChange: (ids) => new Promise((end) => runs.push({ ids, end })),
  });
  const burst = (...entries) => Promise.all([1, 2, 3].map(() => handler(notification(...entries))));
  expect((await burst({})).map(({ status }) => status)).toEqual([202, 202, 202]);
  await vi.waitFor(() => expect(runs).toHaveLength(1));
  await burst({ subscriptionId: "s2" }, { subscriptionId: "forged", clientState: "no" });
  expect(runs).toHaveLength(1);
  runs[0].end();
  await vi.waitFor(() => expect(runs).toHaveLength(2));
  runs[1].end();
  await handler.idle();
  expect(runs.map(({ ids }) => ids)).toEqual([["s1"], ["s2"]]);
});

test("hands a failed run to onError, and carries on", async () => {
  const onError = vi.fn();
  const onChange = vi.fn().mockRejectedValueOnce(new Error("down"));
  const handler = webhookHandler({ clientState, onChange, onError });
  for (const _ of [1, 2]) {
    await handler(notification({}));
    await handler.idle();
  }
  expect(onError.mock.calls).toEqual([[new Error("down")]]);
  expect(onChange).toHaveBeenCalledTimes(2);
});
