// Compiles assembly/ to one WebAssembly module, and writes the types of its exports.
import { writeFileSync } from 'node:fs';

export const inputs = ['assembly', 'asconfig.json'];

/** Every argument of a kernel is a number: a figure, a flag, or an address in its memory. */
function declarations(module) {
  const members = module.map(({ name, kind, parameters, returns }) =>
    kind === 'function'
      ? `  ${name}(${parameters.map((p) => `${p}: number`).join(', ')}): ${returns};`
      : `  readonly ${name}: WebAssembly.Global<'i32'>;`,
  );
  return `export interface KernelExports {\n  readonly memory: WebAssembly.Memory;\n${members.join('\n')}\n}\n`;
}

function listExports(program) {
  const [entry] = [...program.filesByName.values()].filter((file) => file.source.internalPath === 'assembly/index');
  return [entry, ...(entry.exportsStar ?? [])]
    .flatMap((file) => [...(file.exports ?? [])])
    .map(([name, { declaration }]) => ({
      name,
      kind: declaration.signature ? 'function' : 'global',
      parameters: declaration.signature?.parameters.map((parameter) => parameter.name.text),
      returns: declaration.signature?.returnType.name.identifier.text === 'void' ? 'void' : 'number',
    }));
}

export async function generate() {
  const { default: asc } = await import('assemblyscript/asc');
  const transforms = [
    { afterInitialize: (program) => writeFileSync('generated/kernels.ts', declarations(listExports(program))) },
  ];
  const { error } = await asc.main(['--config', 'asconfig.json'], { stderr: process.stderr, transforms });
  if (error) throw error;
}
