import { abortable } from "./abort.js";
import { type Clock, systemClock } from "./clock.js";
import { createEmitter, type ListwiseEvent } from "./events.js";
import type { TransportOptions } from "./options.js";
import { type GraphRequest, type GraphResponse, prepare } from "./request.js";
import { backoffMs, createTries, type Verdict } from "./retry.js";
import { readSettings } from "./settings.js";
import { createWire, type Wire } from "./wire.js";

export type { GraphRequest, GraphResponse };

export interface Transport {
  /**
   * Resolves with a 2xx answer, after any retries that are safe. A DELETE that is sent again after a lost
   * answer and then finds nothing counts as done.
   *
   * @throws `RequestError` or one of its kinds. On abort, the signal's reason, or `UnknownOutcomeError` if
   * a write that is not idempotent was in flight.
   */
  send(request: GraphRequest): Promise<GraphResponse>;
  emit(event: ListwiseEvent): void;
  /** Such as `https://graph.microsoft.com`. */
  readonly origin: string;
  readonly clock: Clock;
  /** Waits as a retry would after that many failed tries, counted from 1. */
  backoff(attempt: number, signal?: AbortSignal): Promise<void>;
  /** `null` where the connection does not sign in, or the caller's client does not show how. */
  token(): Promise<string | null>;
  /** For `batch`, which runs its own retry loop. */
  readonly wire: Wire;
}

const PATIENCE = 4;

/** Sends nothing and signs in to nothing until the first request. */
export function createTransport(options: TransportOptions, siteHost: string | null): Transport {
  const settings = readSettings(options, siteHost);
  const { origin, limits } = settings;
  const clock = options.clock ?? systemClock;
  const emit = createEmitter(options.onEvent);
  const wire = createWire(options, settings, clock, emit);

  async function send(request: GraphRequest): Promise<GraphResponse> {
    const { signal } = request;
    const call = prepare(request, origin);
    const tries = createTries(call, limits, PATIENCE);
    const budget = { left: limits.maxWait };
    for (let attempt = 1; ; attempt++) {
      let verdict: Verdict;
      try {
        verdict = tries.judge(await wire.attempt(call, attempt, budget, signal), budget, clock.now());
        if (verdict.next === "retry") await wire.recover(call, attempt, [verdict], budget, signal);
      } catch (error) {
        signal?.throwIfAborted();
        throw tries.mayHaveLanded() ? tries.abandon(error) : error;
      }
      if (verdict.next === "done") return verdict.response;
      if (verdict.next === "retry") continue;
      if (call.idempotent || !tries.mayHaveLanded()) signal?.throwIfAborted();
      throw verdict.error;
    }
  }

  async function backoff(attempt: number, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    await abortable(clock.sleep(backoffMs(attempt, limits), signal), signal);
  }

  return { send, emit, origin, clock, backoff, token: wire.token, wire };
}
