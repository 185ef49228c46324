// Written by `listwise pull`. Remove this line to keep a later pull from replacing your edits.
import { col, defineList, type RecordOf } from "listwise";

export const LicenseExpirations = defineList("LicenseExpirations", {
  product: col.text("Title").required("write").unique(),
  active: col.text("Column"),
  seats: col.text("Column3"),
  /** The last valid day */
  expires: col.date("Expires").indexed(),
  status: col.choice("Status", ["Open", "Closed"], { allowOthers: "read" }),
  vendor: col.lookup("Vendor", () => Vendors),
  owners: col.person("Owners").many(),
});
export type LicenseExpirationsRecord = RecordOf<typeof LicenseExpirations>;

export const Vendors = defineList("Vendors", {
  title: col.text("Title").required("write"),
  country: col.text("Country"),
});
export type VendorsRecord = RecordOf<typeof Vendors>;
