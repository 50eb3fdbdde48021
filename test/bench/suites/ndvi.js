// The NDVI kernel against numpy, each on one thread and on the same arrays: two bands as the engine holds them
// (float64, NaN for no data) and a cloud mask. The kernel works out the plot's cover; numpy is given it.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { python } from '../../support/python.js';
import { seededRandom } from '../../support/script-generator.js';
import { dataFolder } from '../measure.js';

const ROUNDS = 15;
const [CLEAR, CLOUD] = [1, 2];
/** How far inside the arrays' edges the plot's are, in cells. */
const INSET = 0.25;

const NUMPY = `
import json, sys, time, numpy as np
folder, side, rounds, inset = sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4])
nir, red, codes = (np.fromfile(f"{folder}/{name}", kind) for name, kind in [("0", "f8"), ("1", "f8"), ("2", "u2")])
edge = np.ones(side)
edge[[0, -1]] = 1 - inset
cover = np.outer(edge, edge).ravel()
best = float("inf")
for _ in range(rounds):
    start = time.perf_counter()
    total = nir + red
    clear = (codes == ${CLEAR}) & ~np.isnan(total)
    weights = cover * clear
    mean = np.dot(np.where(clear, (nir - red) / total, 0), weights) / weights.sum()
    best = min(best, time.perf_counter() - start)
print(json.dumps({"seconds": best, "mean": mean}))
`;

function makeArrays(side) {
  const random = seededRandom(1);
  const band = (most) => new Float64Array(side * side).map(() => (random() < 0.01 ? NaN : 0.01 + most * random()));
  const isCloud = (i) => Math.sin((i % side) / 19) * Math.sin(i / side / 23) > 0.4;
  return [band(0.5), band(0.2), new Uint16Array(side * side).map((_, i) => (isCloud(i) ? CLOUD : CLEAR))];
}

/** Sets the kernels up as a worker does for one region with one plot. */
async function timeKernel(side, arrays) {
  const { exports: kernels } = (await WebAssembly.instantiate(readFileSync('generated/kernels.wasm'))).instance;
  const put = (array) => {
    const address = kernels.allocate(array.byteLength);
    new Uint8Array(kernels.memory.buffer, address).set(new Uint8Array(array.buffer));
    return address;
  };
  const steps = (Type, length, first, step) => put(Type.from({ length }, (_, i) => first + i * step));
  const planes = arrays.map((array) => {
    const bytes = array.BYTES_PER_ELEMENT;
    return put(
      Uint32Array.of(
        0,
        0,
        steps(Uint32Array, side, put(array), side * bytes),
        steps(Uint32Array, side, 0, bytes),
        0,
        0,
      ),
    );
  });
  const [low, high] = [INSET, side - INSET];
  const ring = Float64Array.of(low, low, high, low, high, high, low, high, low, low);
  kernels.setInputs(put(Uint32Array.from(planes)));
  kernels.setShapes(put(ring), ...[5, 1, 1].map((end) => put(Uint32Array.of(0, end))));
  kernels.setLattice(steps(Float64Array, side + 1, 0, 1), side, steps(Float64Array, side + 1, side, -1), side, 1e-9);
  kernels.setCellAreas(steps(Float64Array, side, 1, 0), steps(Float64Array, side, 1, 0));
  const results = put(new Float64Array(3));
  let seconds = Infinity;
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    kernels.measureIndex(1, 1, 1, 0, results);
    seconds = Math.min(seconds, (performance.now() - start) / 1000);
    // The optimizing compiler works in the background.
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  const [, clear, sum] = new Float64Array(kernels.memory.buffer, results, 3);
  return { seconds, mean: sum / clear };
}

export async function run(report) {
  const folder = dataFolder('ndvi');
  for (const side of [256, 2048]) {
    const arrays = makeArrays(side);
    arrays.forEach((array, i) => writeFileSync(join(folder, String(i)), array));
    const own = await timeKernel(side, arrays);
    const args = ['-c', NUMPY, folder, side, ROUNDS, INSET].map(String);
    const peer = JSON.parse(execFileSync(python(), args, { env: { ...process.env, OPENBLAS_NUM_THREADS: '1' } }));
    if (!(Math.abs(own.mean - peer.mean) < 1e-9)) throw new Error(`The means differ: ${own.mean} and ${peer.mean}`);
    report(`${side} × ${side} cells: the kernel`, (side * side) / own.seconds / 1e6, 'M cells/s');
    report(`${side} × ${side} cells: against numpy`, peer.seconds / own.seconds, '×', { atLeast: 1.5 });
  }
}
