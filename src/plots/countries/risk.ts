import type { CountryRisk } from '../normalize/types.js';
import { COUNTRIES } from './names.js';

// Implementing Regulation (EU) 2025/1093. It names the high and the low; what it does not name is standard.
const HIGH = new Set(['BY', 'KP', 'MM', 'RU']);
const STANDARD_STATES = new Set(
  `AO AR BF BJ BO BR BW BZ CD CI CM CO EC ER ET GM GN GQ GT GW HN HT ID IL KH LR MR MW MX MY MZ NA NE NG NI PA PE PK PY
  SD SL SN SO SV TD TZ UG VE ZM ZW`.split(/\s+/),
);

export function countryRisk(code: string): CountryRisk {
  if (HIGH.has(code)) return 'high';
  return (COUNTRIES[code].inUnitedNations && !STANDARD_STATES.has(code)) || code === 'PS' ? 'low' : 'standard';
}

/** Null for no countries. */
export function highestRisk(codes: readonly string[]): CountryRisk | null {
  const risks = codes.map(countryRisk);
  return (['high', 'standard', 'low'] as const).find((risk) => risks.includes(risk)) ?? null;
}
