import { z } from "zod";
import { type Column, type ComparisonOf, column } from "../column.js";
import { isEmpty, STORED_ANYWHERE } from "../kind.js";
import { defined } from "../modifiers.js";
import { writeJson } from "../parse/json-document.js";
import { Unfit } from "../unfit.js";

export interface CustomConverter<Value, Wire> {
  /** Never given an empty column. What it throws becomes the column's issue, with the cause. */
  decode(wire: Wire): Value;
  /** Gives JSON data for the column. Without it the column is read-only. */
  encode?(value: Value): unknown;
}

/**
 * A type of your own. `decode` gets the wire value unchecked: text from a text column, so that a
 * parser such as `Money.parse` fits as it is.
 */
export function custom<Value, Wire = unknown>(
  name: string,
  converter: Required<CustomConverter<Value, Wire>>,
): Column<Value, Value, null, ComparisonOf<Value>>;
export function custom<Value, Wire = unknown>(
  name: string,
  converter: CustomConverter<Value, Wire>,
): Column<Value, never, null, ComparisonOf<Value> | "readOnly">;
export function custom(name: string, converter: CustomConverter<unknown, unknown>): unknown {
  function encode(value: unknown): unknown {
    const wire = defined(converter.encode?.(value));
    if (isEmpty(wire))
      throw new Unfit("a value that its encoder accepts", { hint: "The encoder returned an empty value." });
    writeJson(wire);
    return wire;
  }
  return column(name, {
    name: "custom",
    comparison: "opaque",
    storedIn: STORED_ANYWHERE,
    canBeMany: true,
    converts: true,
    problem: typeof converter?.decode === "function" ? undefined : "col.custom needs a decode function.",
    decode: (wire) => defined(converter.decode(wire)),
    encode: converter?.encode ? encode : null,
    schema: () => z.unknown(),
  });
}
