/** A map that forgets its least recently used entries beyond a number of bytes. It always keeps the newest. */
export class Lru<Key, Value> {
  private readonly entries = new Map<Key, { value: Value; bytes: number }>();
  private readonly capacity: number;
  private bytes = 0;

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  get(key: Key): Value | undefined {
    const entry = this.entries.get(key);
    if (!entry) return undefined;
    this.entries.delete(key);
    this.entries.set(key, entry);
    return entry.value;
  }

  set(key: Key, value: Value, bytes: number): void {
    this.delete(key);
    for (const oldest of this.entries.keys()) {
      if (this.bytes + bytes <= this.capacity) break;
      this.delete(oldest);
    }
    this.entries.set(key, { value, bytes });
    this.bytes += bytes;
  }

  delete(key: Key): void {
    this.bytes -= this.entries.get(key)?.bytes ?? 0;
    this.entries.delete(key);
  }
}
