/** The script is outside the subset that compiles. The message says what was met. */
export class NotCompilable extends Error {}

type Fold = (a: number, b: number) => number | boolean;

/** Operations that WebAssembly has, with what they mean for constants. */
const NATIVE = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => -a,
  min: Math.min,
  max: Math.max,
  abs: Math.abs,
  sqrt: Math.sqrt,
  ceil: Math.ceil,
  floor: Math.floor,
  trunc: Math.trunc,
  eq: (a, b) => a === b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
} satisfies Record<string, Fold>;

export const MATH_CALLS = [
  ...['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh'],
  ...['exp', 'expm1', 'log', 'log1p', 'log2', 'log10', 'cbrt', 'fround', 'atan2', 'pow', 'hypot'],
] as const;

const MATH: Record<(typeof MATH_CALLS)[number], (a: number, b: number) => number> = Math;

/** Operations that the compiled code imports. They are all that it can reach. */
export const IMPORTED: Record<string, (a: number, b: number) => number> = {
  ...Object.fromEntries(MATH_CALLS.map((name) => [name, MATH[name]])),
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
};

export type NativeOp = keyof typeof NATIVE;

/** A number, or a mask (a yes or no), for each pixel. */
export interface Term {
  /** Terms are numbered as they are made, so after their arguments. */
  id: number;
  op: NativeOp | 'constant' | 'mask' | 'input' | 'call' | 'select' | 'and' | 'or' | 'not';
  args: Term[];
  /** A constant's value, or an input's plane. */
  value: number;
  /** The import that a call goes to. */
  name: string;
}

const MOST_TERMS = 100_000;

/** Makes terms, each only once, and works out those that do not depend on the pixel. */
export class Graph {
  private readonly terms = new Map<string, Term>();
  readonly never = this.intern('mask', [], 0);
  readonly always = this.intern('mask', [], 1);

  constant(value: number): Term {
    return this.intern('constant', [], value);
  }

  mask(value: boolean): Term {
    return value ? this.always : this.never;
  }

  input(plane: number): Term {
    return this.intern('input', [], plane);
  }

  apply(op: NativeOp, ...args: Term[]): Term {
    if (!args.every((arg) => arg.op === 'constant')) return this.intern(op, args);
    const result = (NATIVE[op] as Fold)(...(args.map((arg) => arg.value) as [number, number]));
    return typeof result === 'boolean' ? this.mask(result) : this.constant(result);
  }

  call(name: string, ...args: Term[]): Term {
    if (args.every((arg) => arg.op === 'constant')) {
      return this.constant(IMPORTED[name](...(args.map((arg) => arg.value) as [number, number])));
    }
    if (name === 'pow' && args[1] === this.constant(2)) return this.apply('mul', args[0], args[0]);
    return this.intern('call', args, 0, name);
  }

  not(a: Term): Term {
    if (a.op === 'mask') return this.mask(a === this.never);
    return a.op === 'not' ? a.args[0] : this.intern('not', [a]);
  }

  and(a: Term, b: Term): Term {
    return this.connect('and', this.always, a, b);
  }

  or(a: Term, b: Term): Term {
    return this.connect('or', this.never, a, b);
  }

  /** Chooses between two numbers, or two masks. */
  select(mask: Term, yes: Term, no: Term): Term {
    if (mask === this.always || yes === no) return yes;
    if (mask === this.never) return no;
    if (yes.op === 'mask') return yes === this.always ? this.or(mask, no) : this.and(this.not(mask), no);
    if (no.op === 'mask') return no === this.always ? this.or(this.not(mask), yes) : this.and(mask, yes);
    return this.intern('select', [mask, yes, no]);
  }

  private connect(op: 'and' | 'or', neutral: Term, a: Term, b: Term): Term {
    if (a === neutral || a === b) return b;
    if (b === neutral) return a;
    const areOpposite = (a.op === 'not' && a.args[0] === b) || (b.op === 'not' && b.args[0] === a);
    if (a.op === 'mask' || b.op === 'mask' || areOpposite) return this.not(neutral);
    return this.intern(op, a.id < b.id ? [a, b] : [b, a]);
  }

  private intern(op: Term['op'], args: Term[], value = 0, name = ''): Term {
    const key = `${op} ${name} ${Object.is(value, -0) ? '-0' : value} ${args.map((arg) => arg.id).join()}`;
    let term = this.terms.get(key);
    if (!term) {
      if (this.terms.size === MOST_TERMS) throw new NotCompilable('too much work for each pixel');
      this.terms.set(key, (term = { id: this.terms.size, op, args, value, name }));
    }
    return term;
  }
}
