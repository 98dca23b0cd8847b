/** The positive part of a rule as SQL conditions. What cannot be mirrored is left out, which only admits more rows. */
import type { Operator } from "../../../grammar/syntax.js";
import { MIRRORED } from "../../model/operators.js";
import { NULL, type Values } from "../../model/values.js";
import { ANY, assignmentIn, isVariable, type Atom, type Body, type Expression, type Term } from "../../model/rules.js";
import type { StoredCell } from "../../io/sources/batch.js";
import { reference, type Dialect } from "../../io/sources/dialects/dialect.js";
import type { SchemaColumn } from "../../io/sources/schema.js";
import {
  APART,
  areComparable,
  storedCellOf,
  comparison,
  isFarOff,
  literalFor,
  mayBeInfinite,
  membership,
  operandFor,
  widened,
  type Operand,
} from "./operands.js";

export interface PushedCondition {
  sql: string;
  aliases: string[];
  /** It only rules out nulls. */
  isWeak?: boolean;
  /** It equates two columns, which a hash join can test. */
  isEquation?: boolean;
  /** The same test as a join of DuckDB's, which takes a quarter of the time of a subquery there. */
  asJoin?: string;
}

/** In PostgreSQL, a composite value with a null field fails IS NOT NULL. */
function notNull(cell: string, { kind }: SchemaColumn): string {
  return kind === "opaque" ? `${cell} IS DISTINCT FROM NULL` : `${cell} IS NOT NULL`;
}

export function conjunctionSql(conditions: Pick<PushedCondition, "sql">[]): string {
  return conditions.map(({ sql }) => sql).join(" AND ") || "TRUE";
}

export class Conjunction {
  readonly conditions: PushedCondition[] = [];
  /** Whether the conditions admit nothing but the body's matches. */
  isExact = true;
  private readonly operands = new Map<string, Operand>();

  /** `aliases` has the atoms that this database holds. A variable stands for its place in the first of them. */
  constructor(
    private readonly body: Body,
    readonly aliases: Map<Atom, string>,
    readonly dialect: Dialect,
    private readonly values: Values,
  ) {
    for (const [atom, alias] of aliases) this.addAtom(atom, alias);
    const formulas = new Set(body.formulas);
    for (const formula of formulas) {
      const [variable, expression] = assignmentIn(formula, (term) => this.isBound(term)) ?? [];
      const operand = expression === undefined ? undefined : this.calculated(expression);
      if (!operand) continue;
      this.operands.set(variable!, operand);
      formulas.delete(formula);
      this.isExact = false;
    }
    for (const { operator, left, right } of [...body.comparisons, ...formulas])
      this.add(
        this.rowsApart(operator, left, right) ??
          this.test(operator, this.side(left), this.side(right), this.rejectsNull(left) && this.rejectsNull(right)),
      );
  }

  operandOf(term: Term): Operand | undefined {
    return typeof term === "string" ? this.operands.get(term) : undefined;
  }

  /** A constant is its cell. */
  side(expression: Expression): Operand | StoredCell | undefined {
    if (typeof expression === "number") return storedCellOf(expression, this.values);
    return typeof expression === "string" ? this.operands.get(expression) : this.calculated(expression);
  }

  /** Whether null fails this term, rather than being a value like any other. */
  rejectsNull(term: Expression): boolean {
    return typeof term === "object" || this.body.nonNull.includes(term) || (typeof term === "number" && term !== NULL);
  }

  add(condition: PushedCondition | undefined): void {
    if (condition) this.conditions.push(condition);
    else this.isExact = false;
  }

  /** Keeps the matches in which `term` is among `cells`. */
  restrict(term: Term, cells: Set<StoredCell> | undefined): void {
    const operand = this.operandOf(term);
    const wanted = cells && this.rejectsNull(term) ? new Set([...cells].filter(Boolean)) : cells;
    const sql = operand?.column && wanted && membership(operand, wanted, this.dialect);
    this.add(sql ? { sql, aliases: operand.aliases } : undefined);
  }

  /** `skipsNull` says that null on either side fails the test, as it does in SQL. */
  test(
    operator: Operator,
    left: Operand | StoredCell | undefined,
    right: Operand | StoredCell | undefined,
    skipsNull: boolean,
  ): PushedCondition | undefined {
    const { dialect } = this;
    if (left === undefined || right === undefined) return undefined;
    if (typeof left === "string")
      return typeof right === "string" ? undefined : this.test(MIRRORED[operator], right, left, skipsNull);
    const aliases = [...left.aliases, ...(typeof right === "string" ? [] : right.aliases)];
    if (right === "" && (operator === "=" || operator === "!="))
      return { sql: skipsNull ? "FALSE" : `${left.sql} IS ${operator === "=" ? "" : "NOT "}NULL`, aliases };
    const other =
      typeof right === "string"
        ? literalFor(left, right, dialect)
        : areComparable(operator, left, right)
          ? right.sql
          : undefined;
    if (other === undefined || (other === APART && (operator === "!=" || (mayBeInfinite(left) && operator !== "="))))
      return undefined;
    if (other === APART) return { sql: "FALSE", aliases };
    const isOrder = operator !== "=" && operator !== "!=";
    const operands = typeof right === "string" ? [left] : [left, right];
    if (isOrder && operands.some(mayBeInfinite)) this.isExact = false;
    if (!isOrder && !skipsNull) {
      if (operator === "!=") return { sql: `${left.sql} IS DISTINCT FROM ${other}`, aliases };
      // A server answers IS NOT DISTINCT FROM only by trying all pairs.
      if (typeof right !== "string" && !operands.some(({ column }) => column?.notNull)) return undefined;
    }
    const sql = comparison(operator, left, other, dialect);
    // Outside the years 1 to 9999 a moment is plain text to us, and so in another order.
    if (
      left.domain === "moment" &&
      (isOrder || (operator === "!=" && left.column!.kind !== operands.at(-1)!.column!.kind))
    ) {
      this.isExact = false;
      return { sql: `(${[sql, ...operands.map(isFarOff)].join(" OR ")})`, aliases };
    }
    if (operands.every(({ column }) => column))
      return { sql, aliases, isEquation: operator === "=" && operands.length === 2 };
    this.isExact = false;
    // DuckDB's decimals can overflow, and then it is left to us.
    return { sql: dialect.name === "DuckDB" ? `coalesce(TRY(${sql}), TRUE)` : sql, aliases };
  }

  private isBound(term: Term): boolean {
    return !isVariable(term) || this.operands.has(term) || this.body.atoms.some(({ args }) => args.includes(term));
  }

  private addAtom({ predicate, args }: Atom, alias: string): void {
    const relation = predicate.relation!;
    args.forEach((term, index) => {
      if (term === ANY) return;
      const operand = operandFor(relation, index, alias);
      const known = this.side(term);
      const column = relation.table!.columns![index];
      if (isVariable(term) && this.rejectsNull(term) && !column.notNull)
        this.add({ sql: notNull(reference(alias, column), column), aliases: [alias], isWeak: true });
      if (known !== undefined) this.add(this.test("=", operand, known, this.rejectsNull(term)));
      else if (operand) this.operands.set(term as string, operand);
      else this.isExact = false;
    });
  }

  /** Division is left out, since the databases round it. */
  private calculated(expression: Expression): Operand | undefined {
    const { dialect } = this;
    if (typeof expression === "object") {
      const [left, right] = [expression.left, expression.right].map((own) => this.calculated(own));
      if (!left || !right || !["+", "-", "*"].includes(expression.operation)) return undefined;
      const sql = `(${widened(left, dialect)} ${expression.operation} ${widened(right, dialect)})`;
      return { sql, domain: "exact", aliases: [...left.aliases, ...right.aliases] };
    }
    const side = this.side(expression);
    if (typeof side !== "string") return side?.domain === "exact" ? side : undefined;
    const sql = literalFor({ domain: "exact" }, side, dialect);
    return typeof sql === "string" ? { sql, domain: "exact", aliases: [] } : undefined;
  }

  /** That two atoms match different rows of one table. */
  private rowsApart(operator: Operator, left: Expression, right: Expression): PushedCondition | undefined {
    const [a, b] = [left, right].map((term) => [...this.aliases.keys()].find(({ row }) => row === term));
    if (operator !== "!=" || !a || !b || a.predicate !== b.predicate) return undefined;
    const { key, columns, rowNumber } = a.predicate.relation!.table!.origin!.schema;
    const aliases = [a, b].map((atom) => this.aliases.get(atom)!);
    const sides = aliases.map((alias) =>
      rowNumber ? [`${alias}.${rowNumber}`] : key.map((at) => reference(alias, columns[at])),
    );
    const differences = sides[0].map((own, at) => `${own} <> ${sides[1][at]}`);
    return differences.length > 0 ? { sql: `(${differences.join(" OR ")})`, aliases } : undefined;
  }
}
