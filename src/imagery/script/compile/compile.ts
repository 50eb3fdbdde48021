import type { RunPlan, RunSpec } from '../protocol.js';
import type { Sandbox } from '../sandbox.js';
import { ScriptError } from '../script-error.js';
import type { PreparedScript } from '../syntax.js';
import type { ScriptLimits } from '../types.js';
import { call } from './calls.js';
import { Graph, NotCompilable, type Term } from './graph.js';
import { Kernel } from './kernel.js';
import { Machine } from './machine.js';
import { Mirror } from './mirror.js';
import { getProperty, newArray, newObject } from './objects.js';
import { binary, isTruthy, toNumber } from './operators.js';
import { readVariable, Scope } from './scope.js';
import { isNullish, numberOf, UNDEFINED, type Value } from './values.js';

export interface Subject {
  /** The script, with its hooks run for these scenes. */
  sandbox: Sandbox;
  script: PreparedScript;
  spec: RunSpec;
  plan: RunPlan;
  limits: ScriptLimits;
  /** Scratch space, which a script's kernels share. */
  memory: WebAssembly.Memory;
  onStep: () => void;
}

function samplesOf(machine: Machine, { spec, plan }: Subject): Value {
  const { object } = machine.mirror.prototypes;
  let plane = 0;
  const inputs = spec.inputs.map(({ key, bands, mosaicking }, index): [string, Value] => {
    const samples = plan.kept[index].map(() =>
      newObject(
        object,
        bands.map((band) => [band, numberOf(machine.graph.input(plane++))]),
      ),
    );
    return [key, mosaicking === 'SIMPLE' && !spec.fusion ? samples[0] : newArray(machine, samples)];
  });
  return spec.fusion ? newObject(object, inputs) : inputs[0][1];
}

/** The array that a result holds for one output, by the same rules as in guest/driver.js. */
function valuesFor(machine: Machine, result: Value, id: string, isMain: boolean): Value {
  const chosen = machine.each(result, (single) => {
    if (single.kind !== 'object' || single.shape.isArray) return isMain ? single : UNDEFINED;
    if (single.shape.code || single.shape.properties.has('length'))
      throw new NotCompilable('a result that is no array');
    return getProperty(machine, single, id);
  });
  return machine.each(chosen, (single) =>
    single.kind === 'object' && !single.shape.code ? single : newArray(machine, isNullish(single) ? [] : [single]),
  );
}

function walkPixel(machine: Machine, subject: Subject): { bands: Term[]; misfits: Term[] } {
  const evaluatePixel = readVariable(machine, new Scope('script'), 'evaluatePixel');
  const result = call(machine, evaluatePixel, UNDEFINED, [
    samplesOf(machine, subject),
    ...machine.mirror.pixelArguments,
  ]);
  const bands: Term[] = [];
  const misfits = subject.plan.outputs.map((output) => {
    const values = valuesFor(machine, result, output.id, output.id === subject.plan.main);
    for (let band = 0; band < output.bands; band++) {
      bands.push(toNumber(machine, getProperty(machine, values, machine.number(band))));
    }
    const length = getProperty(machine, values, 'length');
    return isTruthy(machine, binary(machine, '!==', length, machine.number(output.bands)));
  });
  return { bands, misfits };
}

/** Compiles `evaluatePixel` for one set of scenes, or throws `NotCompilable`. */
export function compilePixel(subject: Subject): Kernel {
  const graph = new Graph();
  const deadline = performance.now() + 1000 * subject.limits.stepSeconds;
  const checkTime = (): void => {
    subject.onStep();
    if (performance.now() > deadline) throw new NotCompilable('too much work for each pixel');
  };
  let machine: Machine | undefined;
  try {
    const mirror = new Mirror(subject.sandbox, graph, subject.script);
    // Reading a global is safe only if no pixel assigns to it, and that is known only after a whole walk.
    for (;;) {
      const known = mirror.changed.size;
      mirror.reset();
      machine = new Machine(graph, mirror, checkTime);
      const terms = walkPixel(machine, subject);
      if (mirror.changed.size > known) continue;
      return new Kernel(
        { ...terms, escapes: machine.escapes, writers: mirror.writers() },
        subject.memory,
        subject.limits,
      );
    }
  } catch (error) {
    if (error instanceof ScriptError) throw error;
    // QuickJS can run any script, so whatever stops the compiler, such as deep nesting, is no failure.
    const cause = error instanceof NotCompilable ? error.message : `the compiler gave up (${String(error)})`;
    throw new NotCompilable(machine?.line ? `line ${machine.line}: ${cause}` : cause);
  }
}
