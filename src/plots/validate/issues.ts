import type { Position } from 'geojson';
import type { Issue } from './types.js';

function issue(severity: Issue['severity']): (code: string, message: string, position?: Position) => Issue {
  return (code, message, position) =>
    position ? { code, severity, message, position: [position[0], position[1]] } : { code, severity, message };
}

export const error = issue('error');
export const warning = issue('warning');

/** A number for a message, to three significant digits. */
export function figure(value: number): number {
  return value >= 100 ? Math.round(value) : Number(value.toPrecision(3));
}

/** `1 hole`, `2 holes`. */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}
