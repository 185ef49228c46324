// What a careful programmer would write without listwise: by hand, and with zod.
import { z } from "zod";
import { STATES, TAGS, ZONE } from "./schema.js";

// Intl per value would be a straw man, so both keep the days that they have met.
const days = new Map();
function dayOf(text) {
  if (!days.has(text)) days.set(text, instant(text).toLocaleDateString("sv", ZONE));
  return days.get(text);
}

function bad(value) {
  throw new Error(`Bad value: ${value}`);
}
const empty = (value) => value === undefined || value === null || value === "";
const text = (value) => (typeof value === "string" ? value : bad(value));
const flag = (value) =>
  value === true || value === "true" ? true : value === false || value === "false" ? false : bad(value);
const whole = (value) =>
  Number.isSafeInteger(value) || /^-?\d{1,15}$/.test(value) ? Number(value) : bad(value);
const oneOf = (choices, value) => (choices.includes(value) ? value : bad(value));
const two = (value, at) => (value.charCodeAt(at) - 48) * 10 + value.charCodeAt(at + 1) - 48;

function instant(value) {
  if (!/^\d{4}-\d\d-\d\dT([01]\d|2[0-3]):[0-5]\d:[0-5]\dZ$/.test(text(value))) bad(value);
  const month = two(value, 5) - 1;
  const day = two(value, 8);
  const year = two(value, 0) * 100 + two(value, 2);
  const date = new Date(Date.UTC(year, month, day, two(value, 11), two(value, 14), two(value, 17)));
  return month < 0 || month > 11 || day < 1 || (day > 28 && date.getUTCDate() !== day) ? bad(value) : date;
}

export function byHand({ id, fields: f }) {
  return {
    id: text(id),
    title: empty(f.Title) ? bad(f.Title) : text(f.Title),
    code: empty(f.Code) ? null : text(f.Code),
    notes: empty(f.Notes) ? null : text(f.Notes),
    active: empty(f.Active) ? null : flag(f.Active),
    paid: empty(f.Paid) ? null : flag(f.Paid),
    seats: empty(f.Seats) ? null : whole(f.Seats),
    price: empty(f.Price) ? null : Number.isFinite(f.Price) ? f.Price : bad(f.Price),
    due: empty(f.Due) ? null : (days.get(f.Due) ?? dayOf(f.Due)),
    sent: empty(f.Sent) ? null : instant(f.Sent),
    state: empty(f.State) ? null : oneOf(STATES, f.State),
    tags: empty(f.Tags) ? [] : f.Tags.map((tag) => oneOf(TAGS, tag)),
    vendor: empty(f.VendorLookupId)
      ? null
      : {
          id: /^[1-9]\d*$/.test(f.VendorLookupId) ? f.VendorLookupId : bad(f.VendorLookupId),
          label: empty(f.Vendor) ? null : text(f.Vendor),
        },
  };
}

export const zodFields = z.object({
  Title: z.string().min(1),
  Code: z.string().nullish(),
  Notes: z.string().nullish(),
  Active: z.enum(["true", "false"]).nullish(),
  Paid: z.boolean().nullish(),
  Seats: z
    .string()
    .regex(/^-?\d{1,15}$/)
    .nullish(),
  Price: z.number().nullish(),
  Due: z.iso.datetime().nullish(),
  Sent: z.iso.datetime().nullish(),
  State: z.enum(STATES).nullish(),
  Tags: z.array(z.enum(TAGS)).nullish(),
  Vendor: z.string().nullish(),
  VendorLookupId: z
    .string()
    .regex(/^[1-9]\d*$/)
    .nullish(),
});

export const zodOrder = z.object({ id: z.string(), fields: zodFields }).transform(({ id, fields: f }) => ({
  id,
  title: f.Title,
  code: f.Code || null,
  notes: f.Notes || null,
  active: f.Active ? f.Active === "true" : null,
  paid: f.Paid ?? null,
  seats: f.Seats ? Number(f.Seats) : null,
  price: f.Price ?? null,
  due: f.Due ? (days.get(f.Due) ?? dayOf(f.Due)) : null,
  sent: f.Sent ? new Date(f.Sent) : null,
  state: f.State ?? null,
  tags: f.Tags ?? [],
  vendor: f.VendorLookupId ? { id: f.VendorLookupId, label: f.Vendor ?? null } : null,
}));
