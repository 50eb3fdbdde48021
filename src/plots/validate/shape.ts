import type { Geometry, Position } from 'geojson';
import { metresPerDegree } from '../../geo/area.js';
import { firstPosition, forEachPosition } from '../../geo/walk.js';
import type { NormalizedProperties } from '../normalize/types.js';
import { counted, figure, warning } from './issues.js';
import { fromSteps, STEPS_PER_DEGREE, toGrid, type GridRing } from './six-decimals.js';
import type { Issue, Thresholds } from './types.js';

/** A declared area that is this many times the measured one, or the reverse, is reported. */
const AREA_RATIO = 2;

/** How many edges or corners pass a threshold, and the one that passes it furthest. */
class Worst {
  count = 0;
  value = -Infinity;
  position: Position | undefined;

  note(value: number, ring: GridRing, at: number): void {
    this.count++;
    if (value <= this.value) return;
    this.value = value;
    this.position = fromSteps(ring[at], ring[at + 1]);
  }
}

/** Warnings about the edges and corners of polygons. Repeated vertices, an error of their own, are left out. */
export function outlineWarnings(polygons: Position[][][], { angle, distance, minLength }: Thresholds): Issue[] {
  const [long, short, sharp] = [new Worst(), new Worst(), new Worst()];
  const widestCosine = Math.cos((angle * Math.PI) / 180);
  for (const polygon of polygons) {
    for (const ring of toGrid(polygon)) {
      const count = ring.length;
      if (count < 6) continue;
      const [wide, tall] = metresPerDegree(ring[1] / STEPS_PER_DEGREE).map((metres) => metres / STEPS_PER_DEGREE);
      let inX = (ring[0] - ring[count - 2]) * wide;
      let inY = (ring[1] - ring[count - 1]) * tall;
      let inLength = Math.sqrt(inX * inX + inY * inY);
      for (let at = 0; at < count; at += 2) {
        const next = at + 2 === count ? 0 : at + 2;
        const outX = (ring[next] - ring[at]) * wide;
        const outY = (ring[next + 1] - ring[at + 1]) * tall;
        const length = Math.sqrt(outX * outX + outY * outY);
        const cosine = -(inX * outX + inY * outY) / (inLength * length);
        if (length > distance) long.note(length, ring, at);
        if (length < minLength) short.note(-length, ring, at);
        if (cosine > widestCosine && angle > 0) sharp.note(cosine, ring, at);
        inX = outX;
        inY = outY;
        inLength = length;
      }
    }
  }
  const issues: Issue[] = [];
  if (sharp.count > 0) {
    const least = figure((Math.acos(Math.min(1, sharp.value)) * 180) / Math.PI);
    const message = `${counted(sharp.count, 'corner is', 'corners are')} sharper than ${angle}°, down to ${least}°.`;
    issues.push(warning('sharp_angle', message, sharp.position));
  }
  if (long.count > 0) {
    const message = `${counted(long.count, 'edge is', 'edges are')} longer than ${distance} m, up to ${figure(long.value)} m.`;
    issues.push(warning('long_edge', message, long.position));
  }
  if (short.count > 0) {
    const least = figure(-short.value);
    const message = `${counted(short.count, 'edge is', 'edges are')} shorter than ${minLength} m, down to ${least} m.`;
    issues.push(warning('short_edge', message, short.position));
  }
  return issues;
}

export function areaWarnings(properties: NormalizedProperties, { minArea }: Thresholds): Issue[] {
  const { area, area_source: source, declared_area: declared } = properties;
  const issues: Issue[] = [];
  if (area === null || source === 'assumed') return issues;
  if (area < minArea)
    issues.push(warning('small_area', `The ${source} area is ${figure(area)} ha, under ${minArea} ha.`));
  if (declared !== null && (declared > area * AREA_RATIO || area > declared * AREA_RATIO)) {
    issues.push(warning('area_mismatch', `${declared} ha are declared, but the outline holds ${figure(area)} ha.`));
  }
  return issues;
}

/** A number does not show its trailing zeros, so only a geometry with no precise coordinate at all is reported. */
export function precisionWarning(geometry: Geometry, { minPrecision }: Thresholds): Issue | undefined {
  for (let decimals = minPrecision - 1, fewest = minPrecision; ; fewest = decimals--) {
    const scale = 10 ** decimals;
    let fits = decimals >= 0;
    forEachPosition(geometry, (position) => {
      fits &&= Math.round(position[0] * scale) / scale === position[0];
      fits &&= Math.round(position[1] * scale) / scale === position[1];
    });
    if (fits) continue;
    if (fewest === minPrecision) return undefined;
    const message = `No coordinate has more than ${counted(fewest, 'decimal')}; ${minPrecision} are asked for.`;
    return warning('low_precision', message, firstPosition(geometry));
  }
}
