import { ConflictError, RequestError, ThrottledError, UnknownOutcomeError } from "../errors.js";
import type { RetryReason } from "./events.js";
import { describeFailure, isConflict, namesThreshold, sentence } from "./failure.js";
import { isSuccess, type Outcome } from "./outcome.js";
import { messagesOf, printable } from "./redact.js";
import type { Call, GraphResponse } from "./request.js";
import type { Limits } from "./settings.js";
import { mayPause, retryAfter } from "./throttle.js";

/** The time that a request, or the parts that travel in one batch, may still spend waiting. */
export interface Budget {
  left: number;
}

export interface Retry {
  readonly next: "retry";
  readonly reason: RetryReason;
  readonly waitMs: number;
  /** Whether Graph named the wait, which then pauses the whole connection. */
  readonly demanded: boolean;
  readonly outcome: Outcome;
}

export type Verdict =
  | { readonly next: "done"; readonly response: GraphResponse }
  | { readonly next: "fail"; readonly error: RequestError; readonly exhausted: boolean }
  | Retry;

/** The history of one request, or of one part of a batch, and the rules for what follows each try. */
export interface Tries {
  judge(outcome: Outcome, budget: Budget, now: number): Verdict;
  /** The error for a request that something else has ended: an abort, or a failure outside it. */
  abandon(cause: unknown): RequestError;
  /** Whether this is a write, of which some try may have been carried out. */
  mayHaveLanded(): boolean;
}

const LOOK_FIRST = "The write may have happened: look before sending it again.";

export function backoffMs(attempt: number, limits: Limits): number {
  const ceiling = limits.delay * Math.min(2 ** Math.max(attempt - 1, 0), 40);
  return Math.min(Math.round(ceiling * (0.5 + Math.random() / 2)), limits.maxWait);
}

/** @param patience The most tries in a row for a fault that seldom passes: a 500, or no connection. */
export function createTries(call: Call, limits: Limits, patience: number): Tries {
  let attempts = 0;
  let throttles = 0;
  let stubborn = 0;
  let renewed = false;
  let landed = false;

  function fail(outcome: Outcome, Kind: typeof RequestError, gaveUp?: string): Verdict {
    const { message, facts } = describeFailure(call, outcome);
    const text = [message, gaveUp, Kind === UnknownOutcomeError && LOOK_FIRST].filter(Boolean).join(" ");
    return { next: "fail", error: new Kind(text, facts), exhausted: gaveUp !== undefined };
  }

  function judge(outcome: Outcome, budget: Budget, now: number): Verdict {
    attempts++;
    const answer = outcome.kind === "answer" ? outcome : null;
    const status = answer?.status;
    if (answer && isSuccess(answer.status)) {
      const { headers, body } = answer;
      return { next: "done", response: { status: answer.status, headers, body, attempts } };
    }
    // The try whose answer was lost has done the job.
    if (answer && status === 404 && landed && call.method === "DELETE") {
      return { next: "done", response: { status: 204, headers: answer.headers, body: null, attempts } };
    }
    const open = call.method !== "GET" && leavesOpen(outcome);
    landed ||= open;
    if (open && !call.idempotent) return fail(outcome, UnknownOutcomeError);

    const demand = answer && mayPause(answer.status) ? retryAfter(answer.headers, now) : null;
    const reason = reasonToRetry(outcome, demand);
    if (reason === null) {
      // After a lost answer, the conflict may be with this request's own earlier try.
      if (answer && isConflict(answer)) return fail(outcome, landed ? UnknownOutcomeError : ConflictError);
      return fail(outcome, open ? UnknownOutcomeError : RequestError);
    }

    const Kind = landed ? UnknownOutcomeError : reason === "throttled" ? ThrottledError : RequestError;
    if (reason === "unauthorized") {
      if (renewed) return fail(outcome, Kind);
      renewed = true;
      return { next: "retry", reason, waitMs: 0, demanded: false, outcome };
    }
    if (status === 429 && ++throttles > call.throttleRetries) return fail(outcome, Kind);
    const seldomPasses = status === 500 || outcome.kind === "unreachable" || outcome.kind === "not-json";
    stubborn = seldomPasses ? stubborn + 1 : 0;
    const waitMs = demand ?? backoffMs(attempts, limits);
    if (demand !== null && demand > budget.left) return fail(outcome, Kind, tooLong(demand));
    if (attempts >= limits.attempts || stubborn >= patience || waitMs > budget.left) {
      return fail(outcome, Kind, `Gave up after ${attempts} ${attempts === 1 ? "try" : "tries"}.`);
    }
    return { next: "retry", reason, waitMs, demanded: demand !== null, outcome };
  }

  function abandon(cause: unknown): RequestError {
    const known = cause instanceof RequestError ? cause : null;
    const why = sentence(known ? known.message : printable(messagesOf(cause), call.secrets));
    // Another request's 404 must not read as "this item does not exist".
    const facts =
      known && known.status !== 404
        ? { status: known.status, graphCode: known.graphCode, requestId: known.requestId, cause }
        : { cause };
    const name = `${call.method} ${call.path}`;
    if (landed) return new UnknownOutcomeError(`${name} was left unfinished: ${why} ${LOOK_FIRST}`, facts);
    const Kind = cause instanceof ThrottledError ? ThrottledError : RequestError;
    return new Kind(`${name} was not carried out: ${why}`, facts);
  }

  return { judge, abandon, mayHaveLanded: () => landed };
}

export function tooLong(ms: number): string {
  return `Graph asks for a pause of ${Math.ceil(ms / 1000)} s, more than retry.maxWait leaves.`;
}

/**
 * Whether a write may have been carried out. That includes every 503: SharePoint throttles with it, but a
 * gateway can send the same status and `Retry-After` when the write is already through.
 */
function leavesOpen(outcome: Outcome): boolean {
  if (outcome.kind !== "answer") return outcome.kind !== "unreachable";
  const { status } = outcome;
  return status === 303 || status === 408 || (status >= 500 && status !== 501 && status !== 507);
}

function reasonToRetry(outcome: Outcome, demand: number | null): RetryReason | null {
  if (outcome.kind === "unreachable") return "network";
  if (outcome.kind === "not-json") return "server";
  if (outcome.kind !== "answer") return outcome.kind;
  const { status } = outcome;
  if (status === 401) return "unauthorized";
  if (status === 429 || status === 509 || (status === 503 && demand !== null)) return "throttled";
  if (status === 408) return "timeout";
  return [500, 502, 503, 504].includes(status) && !namesThreshold(outcome) ? "server" : null;
}
