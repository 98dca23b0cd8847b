/** Where rules bring values together, and so which columns and constants must be read alike. */
import { groupBy } from "../../base/collections/group-by.js";
import { ANY, isOrder, isVariable, type Body } from "../model.js";
import type { Origin, Origins } from "./origins.js";

export interface Meeting {
  body: Body;
  /** A join and a constant in an atom are `equal`. `absent` is a join with a negated atom. */
  test: "equal" | "unequal" | "absent" | "order";
  /** A view's column has several origins, which meet even where it is the only side. */
  sides: Origin[][];
}

export function meetingsOf(body: Body, origins: Origins): Meeting[] {
  const { atoms, negated, comparisons } = body;
  const meetings: Meeting[] = [];
  const meet = (test: Meeting["test"], sides: Origin[][]): void => {
    if (test === "order" || sides.flat().length > 1) meetings.push({ body, test, sides });
  };
  for (const variable of new Set(atoms.flatMap(({ args }) => args.filter(isVariable))))
    meet("equal", origins.placesOf(atoms, variable));
  for (const atom of [...atoms, ...negated]) {
    atom.args.forEach((term, column) => {
      if (term === ANY || (isVariable(term) && atoms.includes(atom))) return;
      const sides = [[...origins.ofColumn(atom.predicate, column)], origins.at(body, atom.args, column)];
      meet(isVariable(term) ? "absent" : "equal", sides);
    });
  }
  for (const comparison of comparisons) {
    const sides = [origins.at(body, comparison, "left"), origins.at(body, comparison, "right")];
    meet(isOrder(comparison) ? "order" : comparison.operator === "=" ? "equal" : "unequal", sides);
  }
  return meetings;
}

/** Origins that meet, directly or not, with the meetings that link them. */
export interface Circle {
  members: Origin[];
  meetings: Meeting[];
}

export function circlesOf(meetings: Meeting[]): Circle[] {
  const links = meetings.flatMap((meeting) =>
    [...new Set(meeting.sides.flat())].map((origin) => ({ origin, meeting })),
  );
  const byOrigin = groupBy(links, ({ origin }) => origin);
  const placed = new Set<Origin>();
  const circles: Circle[] = [];
  for (const start of byOrigin.keys()) {
    if (placed.has(start)) continue;
    const [members, linking] = [new Set([start]), new Set<Meeting>()];
    for (const member of members) {
      placed.add(member);
      for (const { meeting } of byOrigin.get(member)!)
        if (linking.size < linking.add(meeting).size) meeting.sides.flat().forEach((origin) => members.add(origin));
    }
    circles.push({ members: [...members], meetings: [...linking] });
  }
  return circles;
}
