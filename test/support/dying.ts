/** A session that calls `die` in place of its nth statement. */
export function dyingAt(database, nth, die) {
  let statements = 0;
  return { query: (sql, values) => (++statements === nth ? die() : database.query(sql, values)) };
}
