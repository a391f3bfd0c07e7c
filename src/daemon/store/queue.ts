/** Runs pieces of work one after another. Work under different keys doesn't wait. */
export class Queue {
  private readonly last = new Map<string, Promise<unknown>>();

  run<Result>(work: () => Promise<Result>, key = ''): Promise<Result> {
    const result = (this.last.get(key) ?? Promise.resolve()).then(work);
    const forget = () => {
      if (this.last.get(key) === settled) this.last.delete(key);
    };
    const settled: Promise<unknown> = result.then(forget, forget);
    this.last.set(key, settled);
    return result;
  }

  /** Waits for the work that is here now, but not for any that comes later. */
  async settled(): Promise<void> {
    await Promise.all(this.last.values());
  }

  async idle(): Promise<void> {
    while (this.last.size > 0) await this.settled();
  }
}
