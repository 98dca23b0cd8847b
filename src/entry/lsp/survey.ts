/** Reads a table once, to learn its shape. That is all that the checker needs of a table too large to read on each key. */
import { Context } from "../../base/context.js";
import type { Diagnostic } from "../../base/diagnostics/error.js";
import { asWhydlError } from "../../base/diagnostics/problems.js";
import { readInputs, type Input } from "../../lang/files.js";
import type { Expectation } from "../../io/table.js";
import type { Table } from "../../model/table.js";

export interface Order {
  /** It declares one table, and nothing else. */
  input: Input;
  expected: Expectation;
  interrupt: Int32Array;
}

export interface TableOutline extends Pick<Table, "header" | "width" | "size" | "options" | "typed" | "columns"> {
  /** Where there is no header: the row that becomes one if a rule mentions its cells. */
  firstRow?: string[];
}

/** Without a shape, the problems say why. */
export interface Survey {
  shape?: TableOutline;
  problems: Diagnostic[];
}

function shapeOf({ input, expected }: Order, context: Context): TableOutline {
  const declared = readInputs(input, context).declarations.find((one) => one.kind === "table")!;
  const origin = declared.origin?.();
  if (origin) {
    const { schema, source, options } = origin;
    const { columns, from } = schema;
    const size = Number(source.connection.list(`SELECT count(*) FROM ${from}`)[0][0]);
    return { header: columns.map(({ name }) => name), width: columns.length, size, options, typed: true, columns };
  }
  const table = declared.read(expected);
  const { header, width, size, options, typed, columns } = table;
  return { header, width, size, options, typed, columns, firstRow: header || size === 0 ? undefined : table.row(0) };
}

export function survey(order: Order): Survey {
  const problems: Diagnostic[] = [];
  const context = new Context({ interrupt: order.interrupt, onWarning: (warning) => problems.push(warning) });
  try {
    const shape = shapeOf(order, context);
    context.problems.throwIfAny();
    return { shape, problems };
  } catch (error) {
    return { problems: [...problems, ...asWhydlError(error).diagnostics] };
  } finally {
    context.close();
  }
}

/** A table of this shape with no rows. */
export function hollow({ header, width, options, typed, columns }: Omit<TableOutline, "size">): Table {
  const noRows = (): never => {
    throw new Error("a hollow table has no rows");
  };
  return {
    ...{ header, width, options, typed, columns, size: 0 },
    column: () => ({ texts: [], codes: new Int32Array(0) }),
    mayHold: () => false,
    row: noRows,
    spanOf: noRows,
    rewrite: noRows,
  };
}
