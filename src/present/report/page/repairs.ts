import { counted } from "../../text/text.js";
import type { PageData, PageRepair } from "../data.js";
import { grid, html, notes, numeral } from "./dom.js";
import { cutter, markedCell } from "./marks.js";
import { Model } from "./model.js";

const isInsertion = (id: string): boolean => id.startsWith("+");

/** The changed rows of each table, with what goes struck out, and with the clash that each is there for. */
function changes(data: PageData, repair: PageRepair): HTMLElement[] {
  const violations = data.views.find(({ isQuery }) => !isQuery);
  const model = violations && new Model(data, violations);
  const tables = data.tables.flatMap(({ name, columns }, table) => {
    const items = repair.changes.filter((item) => data.items[item].table === table);
    const cutters = columns.map((_, at) => cutter(items.map((item) => data.items[item].cells![at])));
    const rows = items.map((item) => {
      const { id, cells, column } = data.items[item];
      const clashes = model?.clashesOf(item) ?? [];
      const marks = model?.marks(clashes.filter(({ suspect }) => suspect === clashes[0].suspect));
      const values = cells!.map((cell, at) => {
        const mark = marks?.get(at);
        const shown = mark ? markedCell(cell, mark) : cutters[at](cell);
        return html(
          "td",
          { title: cell },
          (column ?? at) === at ? html(isInsertion(id) ? "ins" : "del", {}, shown) : shown,
        );
      });
      const reason = clashes[0] && `${clashes[0].text} (${violations!.statements[clashes[0].statement].name})`;
      return html(
        "tr",
        {},
        html("th", { scope: "row" }, id),
        model && html("td", { class: "prose" }, reason),
        ...values,
      );
    });
    return rows.length > 0 ? [grid(`Changes to ${name}`, [name, ...(model ? ["Clash"] : []), ...columns], rows)] : [];
  });
  const leftOut = repair.size - repair.changes.length;
  const note = `${numeral(leftOut)} more changes are left out here; whydl repairs --write lists all changes of a smallest repair.`;
  return leftOut > 0 ? [...tables, ...notes([note])] : tables;
}

export function repairList(data: PageData): HTMLElement[] {
  return data.repairs.list.map((repair, at) => {
    const isPartial = repair.changes.length < repair.size && data.tables.some(({ name }) => isInsertion(name));
    const inserts = isPartial || repair.changes.some((item) => isInsertion(data.items[item].id));
    const title = `Repair ${at + 1}: ${data.unit === "cell" ? "null" : inserts ? "insert or delete" : "delete"} ${counted(repair.size, data.unit)}`;
    const details = html("details", { open: at === 0 ? "" : undefined }, html("summary", {}, title));
    // Drawn when first opened, which keeps a page with wide tables quick.
    const draw = (): void =>
      void (details.open && details.children.length === 1 && details.append(...changes(data, repair)));
    details.addEventListener("toggle", draw);
    draw();
    return details;
  });
}
