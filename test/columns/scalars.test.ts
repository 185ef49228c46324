import { col, DecodeError, ValidationError } from "listwise";
import { describe, expect, test } from "vitest";
import { read, write } from "./support.js";

const de = { locale: "de-DE" };
const us = { locale: "en-US" };

/** `reads` pairs a wire value with its record value, and `refuses` with what the error must say. */
function kind(title, column, { reads = [], refuses = [], writes = [], rejects = [] }, options) {
  describe(title, () => {
    test.for(reads)("reads %j", ([wire, value]) => expect(read(column, wire, options)).toEqual(value));
    test.for(refuses)("refuses %j", ([wire, why = /expected .*, got /]) => {
      expect(() => read(column, wire, options)).toThrow(DecodeError);
      expect(() => read(column, wire, options)).toThrow(why);
    });
    test.for(writes)("writes %s", ([value, wire]) => expect(write(column, value, options)).toEqual(wire));
    test.for(rejects)("does not write %s", ([value]) =>
      expect(() => write(column, value, options)).toThrow(ValidationError),
    );
    test("reads every spelling of empty as null", () => {
      for (const wire of [undefined, null, "", []]) expect(read(column, wire, options)).toBeNull();
    });
  });
}
const same = (...values) => values.map((value) => [value, value]);
const each = (...values) => values.map((value) => [value]);

kind("text", col.text("X"), {
  reads: same("PT", "02", "19.0", " a ", "true", "#Name?", "float;#1", "0", "-1", "1.005", "3.7e-5"),
  refuses: [[5], [true], [["a"], /\.many\(\)/], [{}]],
  writes: [...same(" a "), ["", null], [null, null]],
  rejects: each(5, ["a"]),
});
kind("a calculated text", col.text("X", { calculated: true }), {
  reads: [
    ["string;#Due", "Due"],
    [12, "12"],
  ],
  refuses: [["error;#256", /formula error/]],
  rejects: each("a"),
});
kind("number", col.number("X"), {
  reads: [
    ...[0, -1, 1.005, 3.7e-5, 9.99e300].flatMap((n) => [
      [n, n],
      [String(n), n],
    ]),
    ["3.7e-5", 3.7e-5],
    [" 12.5 ", 12.5],
    ["+.5", 0.5],
    ["007", 7],
    ["float;#12.0000000000000", 12],
  ],
  refuses: [
    ...each("12abc", " ", "0x10", "1_000", ".", "1e", "--1", "1 2", true, [1], "1e999", "1e-999"),
    ...["1,234.50", "1.234,50", "$12.50", "1 234"].map((text) => [text, /locale/]),
    ...["NaN", "Infinity"].map((text) => [text, /nonFinite/]),
    ...["#Name?", "#DIV/0!", "error;#1"].map((text) => [text, /formula error/]),
    ["9".repeat(2000), /at most 1000 digits/],
  ],
  writes: same(0, -1.5),
  rejects: each(Number.NaN, Number.POSITIVE_INFINITY, "1", 1n),
});
kind("a number that need not be finite", col.number("X", { nonFinite: true }), {
  reads: [
    ["NaN", Number.NaN],
    ["-Infinity", Number.NEGATIVE_INFINITY],
  ],
  writes: [[Number.NaN, "NaN"]],
});
kind("a German number", col.number("X", de), {
  reads: [
    ["1.234,50", 1234.5],
    ["1.234", 1234],
    ["-1.234.567,8 €", -1234567.8],
    ["12,5", 12.5],
    ["float;#1.234", 1.234],
    [1.234, 1.234],
  ],
  refuses: each("1,234.50", "12.5", "1.23,4", "12 ABC"),
});
kind("an American number", col.number("X", us), {
  reads: [
    ["1,234.50", 1234.5],
    ["$12.50", 12.5],
    ["-$1,000", -1000],
    ["($12.50)", -12.5],
    ["USD 3", 3],
  ],
  refuses: each("1.234,50", "12,5", "$", "12%", "-$-1"),
});
kind("integer", col.integer("X"), {
  reads: [
    ["65", 65],
    [65, 65],
    ["19.0", 19],
    ["1e3", 1000],
    ["-9007199254740991", -(2 ** 53 - 1)],
  ],
  refuses: [
    ...each(6.5, "6.5", "1.0000000000000000001", "12abc", " ", "0x10"),
    ["9007199254740993", /bigint/],
    [2 ** 53],
  ],
  rejects: each(6.5, 2 ** 53, Number.NaN),
});
kind("bigint", col.bigint("X"), {
  reads: [
    ["9007199254740993", 9007199254740993n],
    [-5, -5n],
  ],
  refuses: each("1.5", 2 ** 60, "1e99999"),
  writes: [[9007199254740993n, "9007199254740993"]],
  rejects: each(1),
});
kind("decimal", col.decimal("X"), {
  reads: [...same("0.10", "-1", "9007199254740993.000"), [3.7e-5, "0.000037"], [" 1.5e2", "150"]],
  refuses: each("NaN", "1,5"),
  writes: same("0.10"),
  rejects: each(0.1, "1e3", "abc"),
});
kind("boolean", col.boolean("X"), {
  reads: [
    ...[true, "true", "TRUE", " Yes ", "1", 1, "boolean;#1"].map((wire) => [wire, true]),
    ...[false, "false", "no", "0", 0].map((wire) => [wire, false]),
  ],
  refuses: each("maybe", 2, " ", "constructor"),
  writes: same(true, false),
  rejects: each("true", 1),
});
kind(
  "a day in Berlin",
  col.date("X"),
  {
    reads: [
      ["2024-03-09T23:00:00Z", "2024-03-10"],
      ["2024-07-09T22:00:00Z", "2024-07-10"],
      ["2024-03-09T22:59:59Z", "2024-03-09"],
      ["datetime;#2024-03-09T23:00:00Z", "2024-03-10"],
      [" 2024-02-29 ", "2024-02-29"],
      ["2024-03-10T23:30:00", "2024-03-10"],
    ],
    refuses: [
      ["2024-02-30", /no such day/],
      ["2023-02-29T23:00:00Z", /no such day/],
      ["01/02/2022", /format/],
      ["#Name?", /formula error/],
      [45000],
    ],
    writes: [["2024-03-10", "2024-03-09T23:00:00Z"]],
    rejects: each("2024-02-30", "2024-3-1", new Date(), "1899-12-31"),
  },
  { timeZone: "Europe/Berlin" },
);
kind("a day in an unknown zone", col.date("X"), {
  reads: ["2024-03-09T23:00:00Z", "2024-03-10T08:00:00Z", "2024-03-10T00:00:00Z", "2024-03-09T18:30:00Z"].map(
    (wire) => [wire, "2024-03-10"],
  ),
  refuses: ["10:00", "11:00", "12:00", "14:23"].map((time) => [`2024-03-09T${time}:00Z`, /timeZone/]),
  writes: same("2024-03-10"),
});
kind("a typed day", col.date("X", { format: "dd/MM/yyyy" }), {
  reads: ["01/02/2022", "1/2/2022", "2022-02-01"].map((wire) => [wire, "2022-02-01"]),
  refuses: each("02/13/2022", "01/02/22", "01.02.2022"),
  writes: [["2022-02-01", "01/02/2022"]],
});
kind(
  "an instant in Berlin",
  col.dateTime("X"),
  {
    reads: [
      "2024-07-01T10:00:00Z",
      "2024-07-01T12:00:00",
      "2024-07-01 12:00",
      "2024-07-01T05:00:00-05:00",
    ].map((wire) => [wire, new Date("2024-07-01T10:00:00Z")]),
    refuses: [
      ["2024-03-31T02:30:00", /skipped/],
      ["2024-10-27T02:30:00", /repeated/],
      ["2024-01-01T24:00:00Z"],
    ],
    writes: [[new Date("2024-07-01T10:00:00.999Z"), "2024-07-01T10:00:00Z"]],
    rejects: each(new Date(Number.NaN), "2024-07-01T10:00:00Z"),
  },
  { timeZone: "Europe/Berlin" },
);
kind("an instant in an unknown zone", col.dateTime("X"), { refuses: [["2024-07-01T12:00:00", /timeZone/]] });
kind("time", col.time("X"), {
  reads: [
    ["9:05", "09:05:00"],
    ["2:30 PM", "14:30:00"],
    ["12:00am", "00:00:00"],
    ["23:59:59.9", "23:59:59"],
  ],
  refuses: each("24:00", "13:00 PM", "9", "9:60"),
});
kind("duration", col.duration("X"), {
  reads: [
    ["PT1H30M", 5_400_000],
    ["1.02:03:04", 93_784_000],
    ["-00:00:01.5", -1500],
    ["P1W", 604_800_000],
  ],
  refuses: [...each("PT", "P", "90", "1.25:00:00"), ["P1M", /no fixed length/]],
  writes: [[93_784_500, "P1DT2H3M4.5S"]],
});
kind("a choice with code names", col.choice("X", { open: "Open", onHold: "On hold" }), {
  reads: [
    ["On hold", "onHold"],
    [" on HOLD", "onHold"],
  ],
  refuses: [["Closed", /"Open", "On hold".*allowOthers/], ["constructor"], [["Open"], /many/]],
  writes: [["onHold", "On hold"]],
  rejects: each("On hold", "toString"),
});
kind("an open choice", col.choice("X", { onHold: "On hold" }, { allowOthers: true }), {
  reads: same("Other"),
  refuses: [["onHold", /code name/]],
  writes: same("Other"),
});
kind("retired choices", col.choice("X", ["A"], { allowOthers: "read" }), {
  reads: same("Old"),
  rejects: each("Old"),
});
kind("hyperlink", col.hyperlink("X"), {
  reads: [
    [
      { Url: "https://a.test/", Description: "A" },
      { url: "https://a.test/", label: "A" },
    ],
    ["https://a.test/", { url: "https://a.test/", label: null }],
  ],
  refuses: each("no link", {}),
  writes: [["https://a.test/", { Url: "https://a.test/", Description: "https://a.test/" }]],
  rejects: each("no link"),
});
kind("image", col.image("X"), {
  reads: [
    [
      '{"fileName":"a.png","serverUrl":"https://a.test","serverRelativeUrl":"/a.png"}',
      { fileName: "a.png", url: "https://a.test/a.png" },
    ],
    ['{"fileName":"a.png","originalImageName":"a"}', { fileName: "a.png", url: null }],
  ],
  refuses: each("a.png", "{}"),
  rejects: each({ fileName: "a.png", url: null }),
});
kind("term", col.term("X"), {
  reads: [
    [
      { Label: "Oslo", TermGuid: "g", WssId: 4 },
      { id: "g", label: "Oslo" },
    ],
  ],
  refuses: each("Oslo"),
});
kind("geolocation", col.geolocation("X"), {
  reads: same({ latitude: 0, longitude: -1.5, altitude: 3 }),
  refuses: each({ latitude: 1 }),
});
kind("location", col.location("X"), { refuses: each("Oslo", { other: 1 }) });
kind("unknown", col.unknown("X"), {
  reads: same(0, false, { a: [1] }),
  rejects: each(Number.NaN, { a: 1n }),
});
