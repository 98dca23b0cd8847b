/** Blocking messages between two threads, so that reasoning code can call a solver like a function and still stop it. */
import { receiveMessageOnPort, type MessagePort } from "node:worker_threads";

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

/** `whileWaiting` runs every 25 ms, and may throw to give up. */
export function receive<Message>({ port, counters, side }: ChannelEnd, whileWaiting?: () => void): Message {
  for (;;) {
    const seen = Atomics.load(counters, side);
    const received = receiveMessageOnPort(port);
    if (received) return received.message as Message;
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
}

export type Request =
  | { kind: "clingo"; script: string; options: string }
  | { kind: "line"; text: string }
  | { kind: "highs"; program: CoveringProgram };

export type Reply = { error: string } | { lines?: string[]; chosen?: number[] };
