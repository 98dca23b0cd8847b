/** Blocking messages between two threads, so that reasoning code can call a solver like a function and still stop it. */
import { receiveMessageOnPort, type MessagePort } from "node:worker_threads";
import type { ScanToken } from "libpg-query";

export interface ChannelEnd {
  port: MessagePort;
  /** Element i counts the messages sent to end i. */
  counters: Int32Array;
  side: 0 | 1;
}

export function send({ port, counters, side }: ChannelEnd, message: unknown): void {
  port.postMessage(message);
  Atomics.add(counters, 1 - side, 1);
  Atomics.notify(counters, 1 - side);
}

/** The next message, if it has arrived. */
export function collect<Message>({ port }: ChannelEnd): Message | undefined {
  return receiveMessageOnPort(port)?.message as Message | undefined;
}

/** `whileWaiting` runs every 25 ms, and may throw to give up. */
export function receive<Message>(end: ChannelEnd, whileWaiting?: () => void): Message {
  const { counters, side } = end;
  for (;;) {
    const seen = Atomics.load(counters, side);
    const received = collect<Message>(end);
    if (received) return received;
    whileWaiting?.();
    Atomics.wait(counters, side, seen, whileWaiting ? 25 : Infinity);
  }
}

export interface CoveringProgram {
  costs: Int32Array;
  starts: number[];
  columns: number[];
  /** Row i needs the sum of its columns to reach `demands[i]`. */
  demands: number[];
  below: number;
  /** Advice: to settle the columns of an early stage first. */
  stages?: number[];
}

/** What a solver has learnt about a covering program since its last report. */
export interface Progress {
  /** All its work so far, in the units of `Context.poll`. It is counted, so it is the same in every run. */
  work: number;
  /** No solution costs less, other than those reported. Infinity once the search is complete. */
  lower: number;
  chosen?: number[];
  isLast?: boolean;
}

export type CoveringSolver = "clingo" | "HiGHS";

export interface CoveringRequest {
  kind: "covering";
  solver: CoveringSolver;
  program: CoveringProgram;
  /** Element 0 becomes 1 when the answer is no longer wanted. */
  stop: Int32Array;
}

export type Request =
  | { kind: "clingo"; script: string; options: string }
  | { kind: "line"; text: string }
  | { kind: "sql"; text: string }
  | CoveringRequest;

/**
 * What PostgreSQL's parser makes of a text. The statements are JSON, which can be deeper than a message. Positions count
 * UTF-8 bytes, but that of a mistake counts characters.
 */
export type ParsedSql = { statements: string; tokens: ScanToken[] } | { mistake: string; position?: number };

export type Reply = { error: string } | { lines?: string[]; progress?: Progress; parsed?: ParsedSql };
