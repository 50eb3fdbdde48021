const whole = new Intl.NumberFormat('en-GB', { maximumFractionDigits: 3 });
const twoPlaces = new Intl.NumberFormat('en-GB', { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const twoDigits = new Intl.NumberFormat('en-GB', { maximumSignificantDigits: 2 });
const dates = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });

export const NONE = '–';

export const figure = (value: number): string => whole.format(value);
export const counted = (count: number, noun: string): string => `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;
export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** A small amount keeps two digits, so that it never reads as none. */
export function amount(value: number | null): string {
  if (value === null) return NONE;
  return (Math.abs(value) < 0.1 ? twoDigits : twoPlaces).format(value);
}

export const hectares = (value: number | null): string => (value === null ? NONE : `${amount(value)} ha`);

export function percent(share: number | null): string {
  if (share === null || !Number.isFinite(share)) return NONE;
  return `${share < 0.1 ? twoDigits.format(100 * share) : Math.round(100 * share)}%`;
}

export const day = (iso: string | null): string => (iso ? dates.format(new Date(iso)) : NONE);
