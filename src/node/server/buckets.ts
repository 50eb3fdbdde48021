/** A token bucket for each user, which holds `size` and refills in `periodMs`. */
export class Buckets {
  private readonly levels = new Map<string, { level: number; at: number }>();

  constructor(
    private readonly size: number,
    private readonly periodMs: number,
  ) {}

  /** Takes `amount` and gives 0, or takes nothing and gives the milliseconds until that much is there. */
  take(user: string, amount = 1): number {
    const at = Date.now();
    const last = this.levels.get(user) ?? { level: this.size, at };
    const level = Math.min(this.size, last.level + ((at - last.at) * this.size) / this.periodMs);
    if (level < amount) return Math.ceil(((amount - level) * this.periodMs) / this.size);
    this.levels.set(user, { level: level - amount, at });
    return 0;
  }
}
