import { memo } from '../../../core/collections.js';
import type { ShedProperties } from './types.js';

/**
 * Gives each shed the rank of its facility's largest exposure, and lists them in that order.
 * Equals share a rank. Facilities without an exposure have none, and come last.
 */
export function rankSheds<Shed extends { properties: ShedProperties }>(sheds: readonly Shed[]): Shed[] {
  const facilities = new Map<string, Shed[]>();
  for (const shed of sheds) {
    const { facility_id: id, facility_position: position } = shed.properties;
    memo(facilities, JSON.stringify([id, position]), () => []).push(shed);
  }
  const scored = [...facilities.values()]
    .map((own) => ({ own, exposure: Math.max(...own.map(({ properties }) => properties.exposure ?? -1)) }))
    .sort((a, b) => b.exposure - a.exposure);
  let rank = 0;
  return scored.flatMap(({ own, exposure }, place) => {
    if (exposure !== scored[place - 1]?.exposure) rank = place + 1;
    for (const { properties } of own) properties.rank = exposure < 0 ? null : rank;
    return own;
  });
}
