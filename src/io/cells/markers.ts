/** What R, pandas, databases, spreadsheets and people write for a missing value. */
const MARKER =
  /^(?:n\/a|#n\/a|NA|N\.A\.|<NA>|nan|NaT|null|\(null\)|<null>|None|nil|undefined|\\N|\?|#(?:VALUE!|REF!|DIV\/0!|NUM!|NULL!|NAME\?))$/i;
/** In another letter case these are sodium, names and plain words. */
const WORD = /^(?:Na|na|Nan|Nat|nat|NAT|none|NONE|Nil|Null)$/;

export function isMissingMarker(cell: string): boolean {
  return cell.length <= 9 && MARKER.test(cell) && !WORD.test(cell);
}
