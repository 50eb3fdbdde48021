// What a script's text shows of how it uses the arguments of `evaluatePixel`.
import type { AnyNode, FunctionDeclaration, Program } from 'acorn';
import { walk } from './syntax.js';
import type { ScriptInput } from './types.js';

function pixelFunction(program: Program): FunctionDeclaration | undefined {
  return program.body.find(
    (node): node is FunctionDeclaration => node.type === 'FunctionDeclaration' && node.id.name === 'evaluatePixel',
  );
}

/** True only where it is certain that `evaluatePixel` never reads its second argument. */
export function ignoresScenes(program: Program): boolean {
  const declaration = pixelFunction(program);
  if (!declaration) return false;
  const uses = new Map<string, number>();
  walk(program, (node) => void (node.type === 'Identifier' && uses.set(node.name, (uses.get(node.name) ?? 0) + 1)));
  const [samples, scenes] = declaration.params;
  const isIndirect = ['arguments', 'eval', 'Function', 'globalThis'].some((name) => uses.has(name));
  if (isIndirect || uses.get('evaluatePixel') !== 1 || samples?.type === 'RestElement') return false;
  return scenes === undefined || (scenes.type === 'Identifier' && uses.get(scenes.name) === 1);
}

/** A band that `setup()` does not list reads as undefined, which would make a black picture and no error. */
export function unlistedBands(program: Program, inputs: ScriptInput[]): string[] {
  const declaration = pixelFunction(program);
  const parameter = declaration?.params[0];
  if (!declaration || parameter?.type !== 'Identifier') return [];
  const bands = new Set(inputs.flatMap((input) => input.bands));
  const known = new Set([...bands, ...inputs.map(({ key }) => key)]);
  const isSamples = (node: AnyNode): boolean =>
    node.type === 'MemberExpression'
      ? isSamples(node.object)
      : node.type === 'Identifier' && node.name === parameter.name;
  const lines = new Map<string, number | undefined>();
  walk(declaration, (node) => {
    const member = node.type === 'AssignmentExpression' ? node.left : node;
    if (member.type !== 'MemberExpression' || member.computed || member.property.type !== 'Identifier') return;
    const { name } = member.property;
    if (member !== node) known.add(name);
    else if (isSamples(member.object) && !(name in Array.prototype)) lines.set(name, member.loc?.start.line);
  });
  return [...lines]
    .filter(([name]) => !known.has(name))
    .map(
      ([name, line]) =>
        `evalscript, line ${line}: ${name} is undefined, as setup() lists only ${[...bands].join(', ')}`,
    );
}
