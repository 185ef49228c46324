export { col } from "./columns/col.js";
export type { Column } from "./columns/column.js";
export type { Hyperlink } from "./columns/kinds/hyperlink.js";
export type { Image } from "./columns/kinds/image.js";
export type { Geolocation, Location } from "./columns/kinds/location.js";
export type { Lookup } from "./columns/kinds/lookup.js";
export type { Person, PersonWithEmail } from "./columns/kinds/person.js";
export type { Term } from "./columns/kinds/term.js";
export {
  ConfigError,
  ConflictError,
  DecodeError,
  type Issue,
  ListwiseError,
  QueryError,
  RequestError,
  SchemaError,
  ThrottledError,
  UnknownOutcomeError,
  ValidationError,
} from "./errors.js";
export { defineList } from "./schema/define-list.js";
export type { List } from "./schema/list.js";
export type { LiveColumn } from "./schema/live.js";
export type { AnyList, CreateOf, PatchOf, RecordOf } from "./schema/types.js";
