/** What the rooms above may use of `columns/`, which they do not import themselves. */

export { col } from "../columns/col.js";
export type { AnyColumn } from "../columns/column.js";
export { type Comparison, isEmpty, type StoredKind } from "../columns/kind.js";
export { DECIMAL } from "../columns/kinds/exact.js";
export { quotedEtag } from "../columns/kinds/item.js";
export { asId, type Reference } from "../columns/kinds/reference.js";
export { DAY, instantText, isStorable, parseDay } from "../columns/parse/calendar.js";
export { type Zone, zoneNamed } from "../columns/parse/zone.js";
export { type Bag, copy, isObject, isPlain, own, ownText, put, same } from "../columns/plain.js";
export { explain, preview, sortOf } from "../columns/unfit.js";
