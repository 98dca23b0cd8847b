/** Blocking messages between two threads, so that reasoning code can call a solver or a database like a function. */
import { MessageChannel, receiveMessageOnPort, type MessagePort, type Worker } from "node:worker_threads";
import { startThread } from "./threads.js";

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

/** The thread gets the other end as its `workerData`. It never keeps the process alive. */
export function startWithChannel(file: string): { worker: Worker; channel: ChannelEnd } {
  const { port1, port2 } = new MessageChannel();
  const counters = new Int32Array(new SharedArrayBuffer(8));
  const workerData: ChannelEnd = { port: port2, counters, side: 1 };
  const worker = startThread(file, { workerData, transferList: [port2] });
  worker.unref();
  return { worker, channel: { port: port1, counters, side: 0 } };
}
