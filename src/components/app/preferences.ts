import type { Theme } from '../base/element.js';

export interface Preferences {
  lang?: string;
  theme?: Theme;
}

const keyOf = (storage: string): string => `${storage}:preferences`;

/** The language and theme that the user last chose. A browser that forbids storage remembers none. */
export function readPreferences(storage: string): Preferences {
  try {
    return JSON.parse(localStorage.getItem(keyOf(storage)) ?? '{}') as Preferences;
  } catch {
    return {};
  }
}

export function rememberPreferences(storage: string, preferences: Preferences): void {
  try {
    localStorage.setItem(keyOf(storage), JSON.stringify({ ...readPreferences(storage), ...preferences }));
  } catch {
    // They still hold until the page is closed.
  }
}
