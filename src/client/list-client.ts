import type { LiveColumn } from "../schema/live.js";
import type { AnyList, RecordOf } from "../schema/types.js";
import type { OpenList } from "./connection.js";
import { type Reads, reads } from "./read/api.js";
import { type Writes, writes } from "./write/api.js";

type ColumnsOf<L extends AnyList> = L["~types"]["columns"];

/** A schema joined to its live list. It sends nothing until it is used. */
export interface ListClient<L extends AnyList>
  extends Reads<ColumnsOf<L>, RecordOf<L>>,
    Writes<ColumnsOf<L>, RecordOf<L>> {
  /** The live definitions, read anew, hidden ones included. Later calls go by the list as it is then. */
  columns(options?: { readonly signal?: AbortSignal | undefined }): Promise<LiveColumn[]>;
}

export function createListClient<L extends AnyList>(list: OpenList): ListClient<L> {
  const client: Record<keyof ListClient<L>, unknown> = {
    ...reads(list),
    ...writes(list),
    columns: (options?: { signal?: AbortSignal }) => list.columns(options?.signal),
  };
  // The calls check their arguments at run time, and the schema's types describe what they give.
  return client as ListClient<L>;
}
