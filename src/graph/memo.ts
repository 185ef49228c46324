/** Loads each key once, however many callers ask at the same time. A failure is not remembered. */
export function memo<K, V>(load: (key: K) => Promise<V>): (key: K) => Promise<V> {
  const known = new Map<K, Promise<V>>();
  return (key) => {
    let value = known.get(key);
    if (!value) {
      value = (async () => load(key))();
      known.set(key, value);
      value.catch(() => known.delete(key));
    }
    return value;
  };
}

/** {@link memo} for a single value. */
export function once<V>(load: () => Promise<V>): () => Promise<V> {
  const get = memo<null, V>(() => load());
  return () => get(null);
}
