import type { AnyColumn } from "../columns/column.js";
import type { Model } from "./model.js";

/** The columns of a list by record key. A list with variants has a union of these. */
export type Columns = { readonly [key: string]: AnyColumn };

/** Any result of `defineList`. */
export interface AnyList {
  readonly name: string;
  readonly "~model": Model;
  readonly "~types": { readonly columns: Columns; readonly record: unknown };
}

/** Makes hovers show one plain object type. */
export type Flat<T> = { [K in keyof T]: T[K] } & {};

export type ValueOf<C> = C extends AnyColumn ? C["~types"]["value"] | C["~types"]["empty"] : never;
export type TagsOf<C> = C extends AnyColumn ? C["~types"]["tags"] : never;
export type InputOf<C> = C extends AnyColumn ? C["~types"]["input"] : never;

/** The record as it is decoded, before any `.map()`. */
export type PlainRecord<C> = C extends unknown
  ? Flat<{ id: string } & { -readonly [K in keyof C]: ValueOf<C[K]> }>
  : never;

type Writable<C> = { [K in keyof C]: "readOnly" extends TagsOf<C[K]> ? never : K }[keyof C];
type Needed<C> = { [K in Writable<C>]: "required" extends TagsOf<C[K]> ? K : never }[Writable<C>];
type Written<C> =
  InputOf<C> | ("required" extends TagsOf<C> ? never : "open" extends TagsOf<C> ? never : null);

export type Patch<C> = C extends unknown ? Flat<{ [K in Writable<C>]?: Written<C[K]> | undefined }> : never;

export type Values<C> = C extends unknown
  ? Flat<
      { [K in Needed<C>]: InputOf<C[K]> } & {
        [K in Exclude<Writable<C>, Needed<C>>]?: Written<C[K]> | undefined;
      }
    >
  : never;

/** The type of a list's records: `type Licence = RecordOf<typeof Licences>`. */
export type RecordOf<L extends AnyList> = L["~types"]["record"];

/** What `create` takes: required columns are needed, and read-only ones are left out. */
export type CreateOf<L extends AnyList> = Values<L["~types"]["columns"]>;

/** What `update` takes: `null` clears a column, and `undefined` leaves it alone. */
export type PatchOf<L extends AnyList> = Patch<L["~types"]["columns"]>;
