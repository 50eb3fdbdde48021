import type { AnyNode, Class, Function as FunctionNode, Program } from 'acorn';
import { isFunctionNode, walk } from '../syntax.js';
import type { Closure } from './values.js';

export type Definition = Omit<Closure, 'scope'>;

function classDefinition({ superClass, body }: Class): Definition | null {
  const methods = body.body.filter((member) => member.type === 'MethodDefinition');
  if (superClass || methods.length < body.body.length) return null;
  return { node: methods.find((method) => method.kind === 'constructor')?.value ?? null, use: 'new' };
}

export function functionDefinition(node: FunctionNode): Definition {
  return { node, use: node.type === 'ArrowFunctionExpression' ? 'call' : 'both' };
}

const opensScope = (node: AnyNode): boolean =>
  isFunctionNode(node) || /^(Block|For\w*|Switch|With)Statement$|^StaticBlock$|^PropertyDefinition$/.test(node.type);

/**
 * A program's functions and classes, by the text that `toString` gives for them. That text is all that QuickJS tells
 * of a live function, so one that may have captured more than the globals maps to null.
 */
export function functionsByText(program: Program, source: string): Map<string, Definition | null> {
  const found = new Map<string, Definition | null>();

  function collect(root: AnyNode, isNested: boolean): void {
    const note = ({ start, end }: AnyNode, definition: Definition | null): void => {
      const text = source.slice(start, end).replace(/^static\s+/, '');
      found.set(text, isNested || found.get(text) === null ? null : definition);
    };
    walk(root, (node) => {
      if (node === root) return true;
      if (node.type === 'MethodDefinition' || (node.type === 'Property' && node.method)) {
        note(node, { node: node.value as FunctionNode, use: 'call' });
      } else if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') {
        note(node, classDefinition(node));
      } else if (isFunctionNode(node)) {
        note(node, functionDefinition(node as FunctionNode));
      }
      const hasOwnName = node.type === 'ClassExpression' && node.id;
      if (isNested || !(opensScope(node) || hasOwnName)) return true;
      collect(node, true);
      return false;
    });
  }

  collect(program, false);
  return found;
}
