/** Keeps the first `size` entries of an order out of any number, and never holds more. */
export class FirstN<T> {
  // Once full, a binary heap with the last entry of the order on top.
  private readonly entries: T[] = [];

  constructor(
    private readonly size: number,
    private readonly compare: (a: T, b: T) => number,
  ) {}

  /** The entry that the next better one would push out, or `undefined` while there is room. */
  get last(): T | undefined {
    return this.entries.length < this.size ? undefined : this.entries[0];
  }

  add(entry: T): void {
    const { entries, last } = this;
    if (entries.length < this.size) {
      // An array in falling order is a heap.
      if (entries.push(entry) === this.size) entries.sort((a, b) => this.compare(b, a));
    } else if (last !== undefined && this.compare(entry, last) < 0) {
      this.sink(entry);
    }
  }

  sorted(): T[] {
    return this.entries.toSorted(this.compare);
  }

  private sink(entry: T): void {
    const { entries, compare } = this;
    let at = 0;
    for (let child = 1; child < entries.length; child = 2 * at + 1) {
      if (child + 1 < entries.length && compare(entries[child + 1] as T, entries[child] as T) > 0) child++;
      if (compare(entries[child] as T, entry) <= 0) break;
      entries[at] = entries[child] as T;
      at = child;
    }
    entries[at] = entry;
  }
}
