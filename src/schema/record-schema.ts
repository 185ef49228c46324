import { z } from "zod";
import { type Field, hasVariants, type Model, type Shape, VARIANT_KEY } from "./model.js";

/** A zod schema that accepts exactly the records that the model decodes. */
export function recordSchema(model: Model): z.ZodType {
  const [first, ...others] = model.shapes.map(shapeSchema) as [z.ZodObject, ...z.ZodObject[]];
  return hasVariants(model) ? z.discriminatedUnion(VARIANT_KEY, [first, ...others]) : first;
}

function shapeSchema({ fields }: Shape): z.ZodObject {
  return z.object({
    id: z.string(),
    ...Object.fromEntries(fields.map((field) => [field.key, fieldSchema(field)])),
  });
}

function fieldSchema({ converter, required }: Field): z.ZodType {
  const schema = converter.schema();
  if (required !== true) return converter.empty ? schema : schema.nullable();
  return schema instanceof z.ZodArray ? schema.min(1) : schema;
}
