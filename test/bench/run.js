// Runs the benchmarks in suites/: all of them, or those named as arguments. Each exports `run(report)`.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';

const all = readdirSync(new URL('suites', import.meta.url))
  .filter((file) => file.endsWith('.js'))
  .map((file) => file.slice(0, -3));
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !all.includes(name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". There are: ${all.join(', ')}`);

/** Prints a figure beside its target, `{atLeast}` or `{atMost}`. A missed target fails the run. */
function report(label, value, unit, target = {}) {
  const { atLeast = -Infinity, atMost = Infinity } = target;
  const met = value >= atLeast && value <= atMost;
  const goal = 'atLeast' in target ? `at least ${atLeast}` : 'atMost' in target ? `at most ${atMost}` : '';
  const figure = `${value >= 100 || Number.isInteger(value) ? Math.round(value) : value.toFixed(2)} ${unit}`;
  console.log(`  ${label.padEnd(62)} ${figure.padStart(14)}  ${goal && `${met ? 'met' : 'MISSED'} (${goal})`}`);
  if (!met) process.exitCode = 1;
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of asked.length > 0 ? asked : all) {
  console.log(`\n${name}`);
  await (await import(`./suites/${name}.js`)).run(report);
}
