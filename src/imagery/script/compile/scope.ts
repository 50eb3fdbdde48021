import { NotCompilable } from './graph.js';
import type { Machine } from './machine.js';
import { newSlot, type Slot, type Value } from './values.js';

/** Whose text a function is from. Helpers see each other even where the script has taken their names. */
export type Origin = 'script' | 'helpers';

export interface Variable {
  slot: Slot;
  isConstant: boolean;
}

export class Scope {
  readonly variables = new Map<string, Variable>();
  readonly origin: Origin;
  readonly parent: Scope | null;

  constructor(parent: Scope | Origin) {
    this.origin = parent instanceof Scope ? parent.origin : parent;
    this.parent = parent instanceof Scope ? parent : null;
  }

  declare(name: string, initial: Value, isConstant = false): void {
    this.variables.set(name, { slot: newSlot(initial), isConstant });
  }

  find(name: string): Variable | undefined {
    return this.variables.get(name) ?? this.parent?.find(name);
  }
}

export function readVariable(machine: Machine, scope: Scope, name: string): Value {
  const local = scope.find(name);
  if (!local && (name === 'this' || name === 'arguments')) throw new NotCompilable(`\`${name}\``);
  return machine.each(machine.read(local?.slot ?? machine.mirror.global(name, scope.origin)), (value) => {
    if (value.kind === 'opaque') throw new NotCompilable(`the value of ${name}`);
    return value.kind === 'absent' ? machine.escape(`${name} is read before this pixel has set it`) : value;
  });
}

export function writeVariable(machine: Machine, scope: Scope, name: string, value: Value): void {
  const local = scope.find(name);
  if (!local) return machine.write(machine.mirror.changeGlobal(name), value);
  if (local.isConstant) throw new NotCompilable(`an assignment to the constant ${name}`);
  // Assigning before the declaration throws, just as reading does.
  readVariable(machine, scope, name);
  machine.write(local.slot, value);
}
