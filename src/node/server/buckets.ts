/** A token bucket for each user, which holds `size` and refills in `periodMs`. */
export class Buckets {
  private readonly levels = new Map<string, { level: number; at: number }>();

  constructor(
    private readonly size: number,
    private readonly periodMs: number,
  ) {}

  private levelOf(user: string): number {
    const { level, at } = this.levels.get(user) ?? { level: this.size, at: Date.now() };
    return Math.min(this.size, level + ((Date.now() - at) * this.size) / this.periodMs);
  }

  /** Takes `amount` and gives 0, or takes nothing and gives the milliseconds until that much is there. */
  take(user: string, amount = 1): number {
    const lack = amount - this.levelOf(user);
    if (lack > 0) return Math.ceil((lack * this.periodMs) / this.size);
    this.charge(user, amount);
    return 0;
  }

  /** Takes `amount` even if that leaves the bucket in debt. */
  charge(user: string, amount: number): void {
    this.levels.set(user, { level: this.levelOf(user) - amount, at: Date.now() });
  }
}
