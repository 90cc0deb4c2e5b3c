const capacity = 200_000;
const longestKept = 20_000;
/** An entry weighs more than its query's characters: a short one can still have a hundred errors. */
const overhead = 1000;

/** Keeps what recent queries parsed to. Yoga's own cache counts entries, so anyone could fill the heap with large ones. */
export class QueryCache<Value> {
  private readonly entries = new Map<string, Value>();
  private weight = 0;

  get(query: string): Value | undefined {
    return this.entries.get(query);
  }

  set(query: string, value: Value): void {
    if (query.length > longestKept || this.entries.has(query)) return;
    this.entries.set(query, value);
    this.weight += query.length + overhead;
    for (const oldest of this.entries.keys()) {
      if (this.weight <= capacity) return;
      this.entries.delete(oldest);
      this.weight -= oldest.length + overhead;
    }
  }
}
