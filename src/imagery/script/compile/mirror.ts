import helpersSource from '../guest/helpers.js?raw';
import type { Sandbox } from '../sandbox.js';
import { boundNames, parseScript, type PreparedScript } from '../syntax.js';
import { functionsByText, type Definition } from './functions-by-text.js';
import { NotCompilable, type Graph, type Term } from './graph.js';
import { Scope, type Origin } from './scope.js';
import {
  ABSENT,
  booleanOf,
  LONGEST_STRING,
  newSlot,
  numberOf,
  UNDEFINED,
  type Shape,
  type Slot,
  type Value,
} from './values.js';

/** A value as guest/reflect.js sends it. */
type Reference =
  ['number', string] | ['plain', string | boolean | null] | ['object', number] | ['undefined' | 'absent' | 'opaque'];

interface Inspection {
  properties: [string, Reference][];
  prototype: Reference;
  isArray: boolean;
  keys: string[];
  time?: string;
  builtin?: string;
  source?: string;
  origin: Origin;
}

let helperFunctions: Map<string, Definition | null> | undefined;

/** The script's globals as they stand in QuickJS once its top level and hooks have run, fetched as they are needed. */
export class Mirror {
  readonly prototypes: Record<'array' | 'object' | 'function' | 'string' | 'date', Value>;
  /** The arguments of `evaluatePixel` after the samples. */
  readonly pixelArguments: Value[];
  /** The globals that `evaluatePixel` assigns to. */
  readonly changed = new Set<string>();
  private readonly sandbox: Sandbox;
  private readonly graph: Graph;
  private readonly functions: Record<Origin, Map<string, Definition | null>>;
  private readonly constants = new Set(['undefined', 'NaN', 'Infinity']);
  private readonly mayBeStrict: boolean;
  private readonly objects = new Map<number, Value>();
  private readonly globals = new Map<string, Slot>();

  constructor(sandbox: Sandbox, graph: Graph, { text, program }: PreparedScript) {
    this.sandbox = sandbox;
    this.graph = graph;
    // These can change what reading a property or converting a value does, in ways that reflection does not show.
    const hidden = /\bProxy\s*[.(]|\bSymbol\.\w+|prototype\.(valueOf|toString|join)\s*=/.exec(text);
    if (hidden) throw new NotCompilable(`it uses ${hidden[0]}`);
    helperFunctions ??= functionsByText(parseScript(helpersSource, 'module'), helpersSource);
    this.functions = { helpers: helperFunctions, script: functionsByText(program, text) };
    this.mayBeStrict = /use strict|\bclass\s+[\w$]*\s*\{/.test(text);
    for (const statement of program.body) {
      if (statement.type !== 'VariableDeclaration' || statement.kind !== 'const') continue;
      for (const name of statement.declarations.flatMap(({ id }) => boundNames(id))) this.constants.add(name);
    }
    const roots = (sandbox.call('reflect', 'roots') as Reference[]).map((root) => this.resolve(root));
    this.prototypes = { array: roots[0], object: roots[1], function: roots[2], string: roots[3], date: roots[4] };
    this.pixelArguments = roots.slice(5);
  }

  global(name: string, origin: Origin): Slot {
    const key = `${origin} ${name}`;
    let slot = this.globals.get(key);
    if (!slot) {
      // A global that pixels assign to starts with whatever the last pixel left, which compiled code cannot know.
      slot = newSlot(origin === 'script' && this.changed.has(name) ? ABSENT : this.lookUp(name, origin));
      this.globals.set(key, slot);
    }
    return slot;
  }

  changeGlobal(name: string): Slot {
    if (!this.changed.has(name)) {
      const { kind } = this.lookUp(name, 'script');
      const fails = this.constants.has(name) || kind === 'opaque' || (kind === 'absent' && this.mayBeStrict);
      if (fails) throw new NotCompilable(`an assignment to ${name}`);
      this.changed.add(name);
    }
    return this.global(name, 'script');
  }

  /** The distinct sets of pixels that assign to a global. */
  writers(): Term[] {
    const { graph } = this;
    const masks = [...this.changed].map((name) =>
      this.global(name, 'script').writes.reduce((any, { guard }) => graph.or(any, guard.term), graph.never),
    );
    return [...new Set(masks)];
  }

  /** Forgets what a walk wrote, so that another can start. */
  reset(): void {
    this.globals.clear();
  }

  private lookUp(name: string, origin: Origin): Value {
    return this.resolve(this.sandbox.call('reflect', 'lookUp', { name, origin }) as Reference);
  }

  private resolve([type, value]: Reference): Value {
    if (type === 'number') return numberOf(this.graph.constant(Number(value)));
    if (typeof value === 'string' && value.length > LONGEST_STRING) return { kind: 'opaque' };
    if (type === 'object') return this.object(value);
    if (type !== 'plain') return type === 'undefined' ? UNDEFINED : type === 'absent' ? ABSENT : { kind: 'opaque' };
    return typeof value === 'boolean' ? booleanOf(this.graph.mask(value)) : { kind: 'plain', value };
  }

  private object(id: number): Value {
    let object = this.objects.get(id);
    if (!object) {
      let shape: Shape | undefined;
      const inspect = (): Shape => this.inspect(id);
      object = {
        kind: 'object',
        get shape() {
          return (shape ??= inspect());
        },
      };
      this.objects.set(id, object);
    }
    return object;
  }

  private inspect(id: number): Shape {
    const found = this.sandbox.call('reflect', 'inspect', id) as Inspection | null;
    if (!found) throw new NotCompilable('a very large array or object');
    const { source, origin, builtin } = found;
    const definition = source === undefined ? undefined : this.functions[origin].get(source);
    const name = /^(?:function\s+)?([\w$]+)\s*\(/.exec(source ?? '')?.[1] ?? 'a closure';
    return {
      properties: new Map(found.properties.map(([key, value]) => [key, newSlot(this.resolve(value))])),
      prototype: this.resolve(found.prototype),
      isArray: found.isArray,
      keys: found.keys,
      time: found.time === undefined ? undefined : Number(found.time),
      code: definition ? { ...definition, scope: new Scope(origin) } : (builtin ?? (source && `${name}()`)),
      outlasts: true,
    };
  }
}
