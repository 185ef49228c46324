type Cell = string | number | null | undefined;

/** Prints rows under their keys, with numbers to the right. */
export function printTable(rows: readonly Record<string, Cell>[]): void {
  const columns = Object.keys(rows[0] ?? {}).map((title) => {
    // A list's text could hold escape sequences, which a terminal would obey.
    const cells = rows.map((row) => String(row[title] ?? "").replace(/\p{Cc}/gu, " "));
    const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), title.length);
    const numeric = rows.some((row) => typeof row[title] === "number");
    return [title, "-".repeat(width), ...cells].map((cell) =>
      numeric ? cell.padStart(width) : cell.padEnd(width),
    );
  });
  for (const line of columns[0]?.keys() ?? []) {
    const cells = columns.map((column) => column[line]);
    console.log(cells.join("  ").trimEnd());
  }
}
