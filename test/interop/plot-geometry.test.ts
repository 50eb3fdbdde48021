import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { repair, validate } from '../../src/plots/public.js';
import { feature, multi, polygon, ring, seeded, square, star } from '../support/plot-shapes.js';
import { python } from '../support/python.js';

const CASES = Number(process.env.PLOTPROOF_FUZZ ?? 500);

/** Evaluates a Python expression of the shapes `a` and `b` for each pair, with GEOS. Areas are in square steps. */
function geos(expression, pairs) {
  const program = `
import json, sys, shapely
from shapely.geometry import shape, Polygon
def load(g): return shapely.transform(shape(g), lambda xy: (xy * 1e6).round() - [-5512341, 6123457])
def parts(g): return [p for m in shapely.get_parts(g) for p in shapely.get_parts(m)]
def filled(r): return shapely.make_valid(Polygon(r), method="structure", keep_collapsed=False)
def odd(r): return shapely.make_valid(Polygon(r)).buffer(0)
def kept(g): return shapely.union_all([filled(p.exterior).difference(shapely.union_all([filled(h) for h in p.interiors])) for p in parts(g)])
def hull(g): return shapely.union_all([shapely.MultiPoint(shapely.get_coordinates(p)).convex_hull for p in parts(g)])
print(json.dumps([${expression} for a, b in ((load(a), load(b)) for a, b in json.load(sys.stdin))]))`;
  const options = { input: JSON.stringify(pairs), maxBuffer: 2 ** 28 };
  return JSON.parse(execFileSync(python(), ['-c', program], options).toString());
}

/** Rings through random points. On the coarse lattices they touch and run along themselves all the time. */
function tangles(seed) {
  const random = seeded(seed);
  const whole = (below) => Math.floor(random() * below);
  return Array.from({ length: CASES }, (_, i) => {
    const [cells, size] = [
      [4, 50],
      [7, 30],
      [3000, 0.1],
      [40, 0.1],
    ][i % 4];
    const scribble = () =>
      ring(Array.from({ length: 2 * (3 + whole(i % 3 === 0 ? 12 : 3)) }, () => whole(cells) * size));
    if (i % 5 === 3) return multi([scribble()], [scribble()]);
    return i % 5 === 4
      ? polygon(square(-size, -size, (cells + 1) * size), scribble(), scribble())
      : polygon(scribble());
  });
}

test('an outline is refused exactly where GEOS finds it invalid', async () => {
  const shapes = tangles(1).filter(({ type, coordinates }) => type !== 'Polygon' || coordinates.length === 1);
  const { features } = await validate(shapes.map((shape) => feature(shape)));
  const sound = features.map(({ properties }) => !properties.issues.some(({ code }) => /^(self_|too_few)/.test(code)));
  const valid = geos(
    'bool(a.is_valid)',
    shapes.map((shape) => [shape, shape]),
  );
  expect(shapes.filter((_, i) => sound[i] !== valid[i])).toEqual([]);
  expect(valid.filter(Boolean).length).toBeGreaterThan(CASES / 10);
  expect(valid.filter((is) => !is).length).toBeGreaterThan(CASES / 10);
});

test('what is repaired is valid for GEOS, has no holes, and loses no ground', async () => {
  const shapes = tangles(2);
  const { features } = await repair(shapes.map((shape) => feature(shape)));
  const verdicts = geos(
    `dict(flat=any(odd(p.exterior).area <= p.length for p in parts(a)), valid=bool(b.is_valid),
      holes=sum(len(p.interiors) for p in parts(b)),
      lost=kept(a).difference(kept(b).buffer(2)).area / (a.length + 1), gained=kept(b).difference(hull(a).buffer(2)).area)`,
    features.map(({ geometry }, i) => [shapes[i], geometry]),
  );
  const wrong = verdicts.flatMap(({ flat, valid, holes, lost, gained }, i) => {
    const left = features[i].properties.issues;
    const right = left.length > 0 ? flat : valid && holes === 0 && lost < 1 && gained === 0;
    return right ? [] : [JSON.stringify({ ...verdicts[i], left, shape: shapes[i] })];
  });
  expect(wrong.slice(0, 6), `${wrong.length} wrong`).toEqual([]);
  expect(features.filter(({ properties }) => properties.issues.length === 0).length).toBeGreaterThan(0.9 * CASES);
});

test('the share that two plots overlap by is that of GEOS', async () => {
  const random = seeded(3);
  const pairs = Array.from({ length: 200 }, (_, i) => [
    polygon(star(random, 1000 * i, 0, 200, 5 + (i % 30)), ...(i % 2 ? [square(1000 * i - 20, -20, 40)] : [])),
    polygon(star(random, 1000 * i + 300 * random(), 100 * random(), 50 + 200 * random(), 12).reverse()),
  ]);
  const { features } = await validate(
    pairs.flat().map((shape) => feature(shape)),
    { overlapThreshold: 0 },
  );
  const shares = geos('100 * a.intersection(b).area / min(a.area, b.area)', pairs);
  shares.forEach((share, i) => {
    const message = features[2 * i].properties.issues.find(({ code }) => code === 'overlap')?.message;
    expect(Math.abs(Number(/\(([\d.]+)%/.exec(message)?.[1] ?? 0) - share)).toBeLessThanOrEqual(0.05);
  });
});
