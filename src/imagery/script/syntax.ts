import { parse, type AnyNode, type Pattern, type Program } from 'acorn';
import { messageOf } from '../../core/errors.js';
import { ScriptError } from './script-error.js';
import type { DataSource } from './types.js';

/** The global in which a `throw` leaves its line, as a thrown string has no stack to tell it. */
export const THROW_LINE = '__thrownAt';

export interface PreparedScript {
  /** The text to run. Its lines are the lines of the user's text. */
  text: string;
  program: Program;
  /** For a script without `setup()`, the bands that it names. */
  simpleBands?: string[];
}

export function parseScript(text: string, sourceType: 'script' | 'module' = 'script', simple = false): Program {
  try {
    return parse(text, { ecmaVersion: 2023, sourceType, locations: true, allowReturnOutsideFunction: simple });
  } catch (error) {
    const { loc } = error as { loc?: { line: number } };
    throw new ScriptError(`SyntaxError: ${messageOf(error).replace(/ \(\d+:\d+\)$/, '')}`, { line: loc?.line });
  }
}

/** Visits a node and all below it, except below a node for which `visit` returns false. */
export function walk(root: AnyNode, visit: (node: AnyNode) => boolean | void): void {
  const pending = [root];
  const add = (child: unknown): void => {
    if (typeof child === 'object' && child !== null && 'type' in child) pending.push(child as AnyNode);
  };
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    for (const child of Object.values(node) as unknown[]) {
      if (Array.isArray(child)) child.forEach(add);
      else add(child);
    }
  }
}

export const isFunctionNode = (node: AnyNode): boolean => node.type.includes('Function');

/** The names that a pattern declares. */
export function boundNames(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ArrayPattern':
      return pattern.elements.flatMap(boundNames);
    case 'ObjectPattern':
      return pattern.properties.flatMap((part) => boundNames(part.type === 'Property' ? part.value : part));
    case 'AssignmentPattern':
      return boundNames(pattern.left);
    case 'RestElement':
      return boundNames(pattern.argument);
    default:
      return [];
  }
}

function definesGlobal(program: Program, name: string): boolean {
  let found = false;
  walk(program, (node) => {
    const declares = node.type === 'FunctionDeclaration' || node.type === 'VariableDeclarator';
    const target = declares ? node.id : node.type === 'AssignmentExpression' ? node.left : null;
    found ||= boundNames(target).includes(name);
    return !isFunctionNode(node);
  });
  return found;
}

/** A thrown string has no line, and a loop that is stopped has only that of the last call. So each leaves a mark. */
function markLines(text: string, program: Program): string {
  const edits: [at: number, insert: string][] = [];
  const labelled = new Set<AnyNode>();
  walk(program, (node) => {
    if (/^(For|While|DoWhile|Labeled)Statement$/.test(node.type) && !labelled.has(node)) {
      edits.push([node.start, "{''.charAt();"], [node.end, '}']);
    }
    if (node.type === 'LabeledStatement') labelled.add(node.body);
    if (node.type !== 'ThrowStatement') return;
    edits.push([node.argument.start, `(globalThis.${THROW_LINE} = ${node.loc?.start.line}, `]);
    edits.push([node.argument.end, ')']);
  });
  // A mark that closes comes before one that opens at the same place, and an inner one, found later, closes first.
  edits.reverse().sort(([a, first], [b, second]) => a - b || first.length - second.length);
  const pieces = edits.map(([at, insert], index) => text.slice(edits[index - 1]?.[0] ?? 0, at) + insert);
  return pieces.join('') + text.slice(edits.at(-1)?.[0] ?? 0);
}

/** Checks a script's syntax, and gives a simple script the form of a full one. */
export function prepareScript(given: string, sources: DataSource[]): PreparedScript {
  // QuickJS does not count a lone carriage return as a line.
  const source = given.replace(/\r\n?/g, '\n');
  const program = parseScript(source, 'script', true);
  const text = markLines(source, program);
  if (definesGlobal(program, 'setup')) {
    const version = /^\s*\/\/\s*VERSION\s*=\s*([12])\b/.exec(source)?.[1];
    if (version) throw new ScriptError(`it is written for version ${version}; only version 3 is run`, { line: 1 });
    return { text, program: parseScript(text) };
  }
  if (definesGlobal(program, 'evaluatePixel')) throw new ScriptError('it has evaluatePixel() but no function setup()');
  if (sources.length > 1) throw new ScriptError('a script for several data sources needs a function setup()');
  const names = new Set<string>();
  walk(program, (node) => void (node.type === 'Identifier' && names.add(node.name)));
  const simpleBands = sources[0].bands.filter((band) => names.has(band));
  // The inner function lets the script declare a variable with a band's name.
  const wrapped = `function evaluatePixel({${simpleBands.join()}}) { return (() => {${text}\n})(); }`;
  return { text: wrapped, program: parseScript(wrapped), simpleBands };
}
