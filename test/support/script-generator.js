// Writes random evalscripts in the numeric subset, the same ones for the same seed.

export function seededRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

const LITERALS = [
  '0',
  '(-0)',
  '1',
  '2',
  '3',
  '0.5',
  '(-1)',
  '0.1',
  '255',
  '1e21',
  'NaN',
  'Infinity',
  'true',
  'null',
  'undefined',
];
const OPERATORS = '+ + + - - * * / % & | ^ << >> >>> && || ??'.split(' ');
const COMPARISONS = '< <= > >= < > == != === !=='.split(' ');
const EXACT_MATH = 'abs sqrt floor ceil round trunc sign fround'.split(' ');
export const RESULTS = 4;

class Writer {
  /** What is in scope. `counters` may be read but not assigned to. */
  scope = { variables: [], counters: [], arrays: [], samples: [], functions: [], inLoop: false };
  names = 0;

  constructor(seed) {
    this.random = seededRandom(seed);
  }

  pick = (choices) => choices[Math.floor(this.random() * choices.length)];
  any = (...makers) => this.pick(makers.filter(Boolean))();
  fresh = () => `v${this.names++}`;
  some = (most, make) => Array.from({ length: 1 + Math.floor(this.random() * most) }, make);

  within(added, write) {
    const outer = this.scope;
    const entries = Object.entries(outer).map(([key, list]) => [
      key,
      Array.isArray(list) ? [...list, ...(added[key] ?? [])] : (added[key] ?? list),
    ]);
    this.scope = Object.fromEntries(entries);
    const text = write();
    this.scope = outer;
    return text;
  }

  leaf() {
    const { variables, counters, samples } = this.scope;
    const roll = this.random();
    if (roll < 0.18) return this.pick(LITERALS);
    if (roll < 0.55 && samples.length > 0) return `${this.pick(samples)}.${this.pick(['B04', 'B08', 'SCL'])}`;
    return this.pick([...variables, ...counters, 'GAIN', 'TABLE[1]']);
  }

  test(depth) {
    const number = () => this.number(depth - 1);
    const comparison = () => `(${number()} ${this.pick(COMPARISONS)} ${number()})`;
    return this.any(
      ...[comparison, comparison, comparison, comparison],
      () => `(${comparison()} ${this.pick(['&&', '||'])} ${comparison()})`,
      () => `(!${number()})`,
      () => `${this.pick(['isNaN', 'isFinite', 'Number.isInteger', 'Number.isNaN'])}(${number()})`,
      () => `${this.array(depth - 1)}.includes(${number()})`,
      () => `${this.array(depth - 1)}.${this.pick(['some', 'every'])}((x) => x > ${number()})`,
      () => `(typeof ${number()} === 'number')`,
    );
  }

  array(depth) {
    const number = () => this.number(depth - 1);
    const x = this.fresh();
    return this.any(
      () => `[${number()}, ${number()}, ${number()}]`,
      () => this.pick([...this.scope.arrays, 'TABLE']),
      depth > 0 && (() => `${this.array(depth - 1)}.map((${x}) => ${this.within({ variables: [x] }, number)})`),
      depth > 0 && (() => `[...${this.array(depth - 1)}].reverse()`),
      depth > 0 &&
        (() => `${this.array(depth - 1)}.map((x) => +x || 0).sort((a, b) => ${this.pick(['a - b', 'b - a'])})`),
      depth > 0 && (() => `${this.pick(['RAMP', 'MAP'])}.process(${number()})`),
      depth > 0 && (() => `int2rgb(${number()})`),
    );
  }

  number(depth) {
    if (depth <= 0) return this.leaf();
    const { variables, functions } = this.scope;
    const number = () => this.number(depth - 1 - Math.floor(this.random() * 2));
    const operation = () => `(${number()} ${this.pick(OPERATORS)} ${number()})`;
    return this.any(
      ...[operation, operation, operation, operation, operation, () => this.leaf()],
      () => `(${this.pick(['-', '+', '~'])}${number()})`,
      () => `(${this.test(depth)} ? ${number()} : ${number()})`,
      () => this.test(depth),
      () => `Math.${this.pick(EXACT_MATH)}(${number()})`,
      () =>
        `Math.${this.pick(['min', 'max'])}(${this.any(
          () => this.some(3, number),
          () => `...${this.array(depth - 1)}`,
        )})`,
      () => `${this.array(depth - 1)}[${this.any(number, () => this.pick([0, 1, 2]))}]`,
      () => `(${this.test(depth)} ? ${this.array(depth - 1)} : ${this.pick(['null', 'TABLE'])})?.[1]`,
      () => `${this.array(depth - 1)}.reduce((sum, x) => sum + x, ${number()})`,
      () =>
        `${this.array(depth - 1)}.${this.any(
          () => `indexOf(${number()})`,
          () => `find((x) => x < ${number()})`,
        )}`,
      () =>
        this.any(
          () => `index(${number()}, ${number()})`,
          () => `${this.pick(['valueMap', 'valueInterpolate'])}(${number()}, [0, 0.3, 4], ${this.array(depth - 1)})`,
        ),
      variables.length > 0 &&
        (() =>
          this.any(
            () => `(${this.pick(variables)}++)`,
            () => `(${this.pick(variables)} = ${number()})`,
          )),
      functions.length > 0 && (() => `${this.pick(functions)}(${this.some(2, number)})`),
    );
  }

  block = (depth, added = {}) =>
    this.within(added, () => `{\n${this.some(3, () => this.statement(depth)).join('\n')}\n}`);

  declaration() {
    const name = this.fresh();
    const kind = this.pick(['variables', 'variables', 'arrays', 'functions']);
    const value = {
      variables: () => this.number(2),
      arrays: () => `${this.array(1)}.slice()`,
      functions: () =>
        `(p${name}, q${name} = 2) => ${this.within({ variables: [`p${name}`, `q${name}`] }, () => this.number(2))}`,
    }[kind]();
    this.scope[kind].push(name);
    // An undeclared name makes a global, as many real scripts do.
    return `${kind === 'variables' ? this.pick(['let ', 'var ', '']) : 'const '}${name} = ${value};`;
  }

  statement(depth) {
    const { variables, arrays, samples, inLoop } = this.scope;
    const i = this.fresh();
    const assignment = () =>
      `${this.pick(variables)} ${this.pick(['=', '+=', '+=', '-=', '*=', '||='])} ${this.number(3)};`;
    const loop = (head, added) => () => `${head()} ${this.block(depth - 1, { ...added, inLoop: true })}`;
    const nested = [
      () => `if (${this.test(2)}) ${this.block(depth - 1)}`,
      () => `if (${this.test(2)}) ${this.block(depth - 1)} else ${this.block(depth - 1)}`,
      loop(() => `for (let ${i} = 0; ${i} < 3; ${i}++)`, { counters: [i] }),
      loop(() => `for (let ${i} = 0; ${i} < 3 && ${this.test(1)}; ${i}++)`, { counters: [i] }),
      loop(() => `for (const ${i} of ${this.array(1)})`, { counters: [i] }),
      samples.length > 0 &&
        loop(() => `for (var ${i} = 0; ${i} < s.length; ${i}++)`, { counters: [i], samples: [`s[${i}]`] }),
      () => `{ let ${i} = 0; do ${this.block(depth - 1, { counters: [i], inLoop: true })} while (++${i} < 2); }`,
      () => {
        const arms = ['case 0:', 'case 4:', 'default:', `case ${this.leaf()}:`].map(
          (label) => `${label} ${this.block(depth - 1)} ${this.pick(['break;', 'break;', ''])}`,
        );
        return `switch (${this.number(1)}) {\n${arms.join('\n')}\n}`;
      },
    ];
    return this.any(
      ...[assignment, assignment, assignment, () => this.declaration(), () => this.declaration()],
      () => `[${this.pick(variables)}, ${this.pick(variables)}] = ${this.array(1)};`,
      () => `if (${this.test(1)} && ${this.test(1)}) return ${this.result()};`,
      arrays.length > 0 &&
        (() => `${this.pick(arrays)}[${this.test(1)} ? 0 : ${this.pick([1, 2])}] = ${this.number(2)};`),
      inLoop && (() => `if (${this.test(1)}) ${this.pick(['break', 'continue'])};`),
      ...(depth > 0 ? nested : []),
    );
  }

  result() {
    return this.scope.samples.length > 0 ? `digits(a, b, c, ${this.number(2)})` : this.number(2);
  }

  script() {
    const functions = this.some(2, () => {
      const name = this.fresh();
      const text = this.within(
        { variables: ['p', 'q'] },
        () => `function ${name}(p, q = 0.25) { ${this.block(1)}\nreturn ${this.number(2)}; }`,
      );
      this.scope.functions.push(name);
      return text;
    });
    const body = this.within({ variables: ['a', 'b', 'c'], samples: ['s[0]', 's[1]'] }, () =>
      [...this.some(5, () => this.statement(2)), `return ${this.result()};`].join('\n'),
    );
    return `function setup() {
  return { input: ['B04', 'B08', 'SCL'], output: { bands: ${3 * RESULTS}, sampleType: 'FLOAT32' }, mosaicking: 'ORBIT' };
}
const GAIN = 2.5, TABLE = [0.25, 4, -3];
const RAMP = ColorRampVisualizer.createBlueRed(-1, 1), MAP = ColorMapVisualizer.createDefaultColorMap();
${DIGITS}
${functions.join('\n')}
function evaluatePixel(s) {
let a = s[0].B04, b = s[1].B08, c = 0;
${body}
}`;
  }
}

/** A function for scripts that splits each number into three floats, so that FLOAT32 hides none of its 53 bits. */
export const DIGITS = `function digits(...values) {
  const parts = [];
  for (const value of values) {
    const rest = value - Math.fround(value);
    parts.push(value, rest, rest - Math.fround(rest));
  }
  return parts;
}`;

export const generateScript = (seed) => new Writer(seed).script();
