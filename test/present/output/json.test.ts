import { expect, test } from "vitest";
import { range } from "../../../src/base/collections/int-list.js";
import { jsonPieces } from "../../../src/present/output/json.js";

test.each([0, 3, 500, 501, 1000, 1700])(
  "a result with lists of %i is written as JSON.stringify writes it",
  (length) => {
    const causes = range(length).map((at) => ({ id: `"r"#${at}`, size: 1 / (at + 1), sizeAtLeast: undefined }));
    const result = {
      stopped: undefined,
      results: [{ causes, 'a "key"': null }, { causes: [] }, { sets: [range(length), []] }],
      complete: true,
    };
    const pieces = [...jsonPieces(result)];
    expect(pieces.join("")).toBe(JSON.stringify(result));
    expect(pieces.filter((piece) => piece.split("#").length > 501)).toEqual([]);
  },
);
