import { Graph, NotCompilable, type Term } from './graph.js';
import type { Mirror } from './mirror.js';
import {
  choose,
  numberOf,
  UNDEFINED,
  unite,
  type Case,
  type Guard,
  type Single,
  type Slot,
  type Value,
} from './values.js';

/** A `break`, `continue` or `return` that has not yet reached the end of what it leaves. */
export interface Jump {
  kind: 'break' | 'continue' | 'return';
  guard: Guard;
  value: Value;
}

const MOST_STEPS = 1_000_000;
const STEPS_PER_CHECK = 1000;

/**
 * The state of a walk through `evaluatePixel` for all pixels at once. Both arms of a branch are walked, each under
 * a guard that says which pixels take it; calls are inlined and loops unrolled. What is left is arithmetic without
 * jumps, which suits SIMD and cannot run for ever.
 */
export class Machine {
  readonly graph: Graph;
  readonly mirror: Mirror;
  /** Its term is `never` where no pixel arrives. */
  guard: Guard;
  /** The pixels that the compiled code cannot do, as they throw or read what an earlier pixel left, by cause. */
  readonly escapes = new Map<string, Term>();
  readonly jumps: Jump[] = [];
  depth = 0;
  /** The line last seen in the user's script. */
  line = 0;
  private readonly checkTime: () => void;
  private steps = 0;
  private nextCheck = 0;

  constructor(graph: Graph, mirror: Mirror, checkTime: () => void) {
    this.graph = graph;
    this.mirror = mirror;
    this.guard = { term: graph.always, parent: null };
    this.checkTime = checkTime;
  }

  get isLive(): boolean {
    return this.guard.term !== this.graph.never;
  }

  number(value: number): Single {
    return numberOf(this.graph.constant(value));
  }

  spend(steps = 1): void {
    if ((this.steps += steps) > MOST_STEPS) throw new NotCompilable('a loop that is too long to unroll');
    if (this.steps < this.nextCheck) return;
    this.nextCheck = this.steps + STEPS_PER_CHECK;
    this.checkTime();
  }

  /** Leaves the present pixels to QuickJS. Whatever is computed for them from here on is never used. */
  escape(why: string): Value {
    if (this.guard.term === this.graph.always) throw new NotCompilable(why);
    const cause = `line ${this.line}: ${why}`;
    this.escapes.set(cause, this.graph.or(this.escapes.get(cause) ?? this.graph.never, this.guard.term));
    return UNDEFINED;
  }

  narrowed(mask: Term, parent = this.guard): Guard {
    const term = this.graph.and(parent.term, mask);
    return term === parent.term ? parent : { term, parent };
  }

  /** Does some work for the pixels in a mask, if there are any. */
  under(mask: Term, work: () => Value | void): Case[] {
    const entry = this.guard;
    this.guard = this.narrowed(mask);
    const cases = this.isLive ? [{ when: mask, value: work() ?? UNDEFINED }] : [];
    this.guard = entry;
    return cases;
  }

  branch(mask: Term, yes: () => Value, no: () => Value): Value {
    const taken = this.under(mask, yes);
    return unite(this.graph, [...this.under(this.graph.not(mask), no), ...taken]);
  }

  /** Does some work for each thing that a value can be. */
  each(value: Value, work: (single: Single) => Value): Value {
    if (value.kind !== 'union') return work(value);
    this.spend(value.cases.length);
    const results = value.cases.flatMap((one) => this.under(one.when, () => work(one.value)));
    return unite(this.graph, results);
  }

  jump(kind: Jump['kind'], value: Value = UNDEFINED): void {
    this.jumps.push({ kind, guard: this.guard, value });
    this.guard = this.narrowed(this.graph.never);
  }

  /** Takes out the jumps of one kind that were made since `mark`. */
  land(kind: Jump['kind'], mark: number): Jump[] {
    const recent = this.jumps.splice(mark);
    this.jumps.push(...recent.filter((jump) => jump.kind !== kind));
    return recent.filter((jump) => jump.kind === kind);
  }

  /** Goes on after a statement that began under `entry`, with the pixels that reached one of its ends. */
  rejoin(entry: Guard, mark: number, ends: Guard[]): void {
    const live = ends.filter((end) => end.term !== this.graph.never);
    if (this.jumps.length === mark) {
      this.guard = entry;
    } else if (live.length === 1) {
      this.guard = live[0];
    } else {
      const reached = live.reduce((any, end) => this.graph.or(any, end.term), this.graph.never);
      this.guard = this.narrowed(reached, entry);
    }
  }

  /** Pixels that all made a write see just that value, which keeps a counter constant inside a branch. */
  read({ initial, writes }: Slot): Value {
    const seenByAll = writes.findLastIndex((write) => this.implies(this.guard, write.guard));
    let value = seenByAll < 0 ? initial : writes[seenByAll].value;
    for (const write of writes.slice(seenByAll + 1)) {
      this.spend(value.kind === 'union' ? value.cases.length : 1);
      value = choose(this.graph, write.guard.term, write.value, value);
    }
    return value;
  }

  write({ writes }: Slot, value: Value): void {
    while (writes.length > 0 && this.implies(writes[writes.length - 1].guard, this.guard)) writes.pop();
    writes.push({ guard: this.guard, value });
  }

  private implies(inner: Guard, outer: Guard): boolean {
    for (let guard: Guard | null = inner; guard; guard = guard.parent) {
      if (guard.term === outer.term) return true;
      this.spend(0.05);
    }
    return false;
  }
}
