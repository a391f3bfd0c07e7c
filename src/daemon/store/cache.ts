/** Remembers the values that were asked for most recently, up to a capacity. A load that fails is not remembered. */
export class Cache<Value> {
  private readonly values = new Map<string, Promise<Value>>();

  constructor(private readonly capacity: number) {}

  get(key: string, load: () => Promise<Value>): Promise<Value> {
    let value = this.values.get(key);
    if (!value) {
      value = load();
      value.catch(() => this.values.delete(key));
    }
    this.values.delete(key);
    this.values.set(key, value);
    const [oldest = key] = this.values.keys();
    if (this.values.size > this.capacity) this.values.delete(oldest);
    return value;
  }
}
