/**
 * A blocking line to a driver. Each runs in a process of its own: native code may crash on a damaged file, cannot be
 * stopped from inside, and on closing a file would drop the locks that the library's caller holds on it.
 */
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { receive, send, startWithChannel, type ChannelEnd } from "../../base/host/channel.js";
import { cellIn, textOf, type Batch } from "./batch.js";
import type { SourceFormat, DriverReply, DriverRequest, Target } from "./protocol.js";
import type { ColumnKind } from "./schema.js";

export class Connection {
  readonly format?: SourceFormat;
  private readonly channel: ChannelEnd;
  private hasEnded = false;
  private failure?: unknown;

  /** `label` names the database in messages. */
  constructor(
    target: Target,
    readonly label: string,
    private readonly context: Context,
  ) {
    this.channel = startWithChannel("driver-relay.js").channel;
    context.onClose(() => this.close());
    this.format = this.ask({ open: target }).format;
  }

  /** Columns beyond `kinds` are text. */
  batches(query: string, kinds: ColumnKind[] = []): Batch[] {
    return this.ask({ query, kinds }).batches;
  }

  /** A small result, as text. Null is empty. */
  list(query: string): string[][] {
    return this.batches(query).flatMap((batch) =>
      Array.from({ length: batch.size }, (_, row) =>
        batch.columns.map((_, column) => textOf(cellIn(batch, row, column))),
      ),
    );
  }

  /** Returns once a running query is cancelled and the process has gone, which the relay ensures within seconds. */
  close(): void {
    if (!this.hasEnded) send(this.channel, { close: true } satisfies DriverRequest);
    while (!this.hasEnded) {
      const reply = receive<DriverReply>(this.channel);
      if ("done" in reply && reply.mebibytes) this.context.count("MiB in drivers", reply.mebibytes);
      this.hasEnded = "ended" in reply;
    }
  }

  /** A failure ends the snapshot, so every later request fails in the same way. */
  private ask(request: DriverRequest): { batches: Batch[]; format?: SourceFormat } {
    if (this.failure) throw this.failure;
    if (this.hasEnded) throw new Error(`${this.label} is already closed`);
    const batches: Batch[] = [];
    try {
      send(this.channel, request);
      for (;;) {
        const reply = receive<DriverReply>(this.channel, () => this.context.check());
        this.hasEnded = "ended" in reply;
        // Ctrl-C may have reached the driver too, and is then the reason for whatever it says.
        this.context.check();
        if ("done" in reply) return { batches, format: reply.format };
        if ("batch" in reply) batches.push(reply.batch);
        else if ("error" in reply) throw refusal(`cannot read ${this.label}: ${reply.error}`, reply.hint);
        else
          throw refusal(
            `cannot read ${this.label}: its driver ended with ${reply.ended}`,
            "the data may be damaged, or too large for the memory",
          );
      }
    } catch (error) {
      this.failure = error;
      this.close();
      throw error;
    }
  }
}
