/** One PostgreSQL session. The mirror's lock and transactions need the same one throughout, so no pool. */
export interface Database {
  query<Row>(sql: string, values?: unknown[]): Promise<{ rows: Row[] }>;
  close(): Promise<void>;
}

/** The server at `url`, or else PGlite in memory. */
export async function openDatabase(url: string | undefined): Promise<Database> {
  if (!url) {
    const { PGlite } = await import("@electric-sql/pglite");
    return new PGlite();
  }
  const { Client } = await import("pg");
  const client = new Client(url);
  // A lost connection fails the next query, which is where it is reported.
  client.on("error", () => undefined);
  await client.connect();
  return {
    query: async <Row>(sql: string, values?: unknown[]) => ({
      rows: (await client.query(sql, values)).rows as Row[],
    }),
    close: () => client.end(),
  };
}
