/** Text as it is compared: lower-case words without accents or punctuation, one space apart. */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/[\p{M}\p{Cf}]/gu, '')
    .toLowerCase()
    .replace(/[đð]/g, 'd')
    .replace(/œ/g, 'oe')
    .replace(/ß/g, 'ss')
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

/** A value as trimmed text; empty for null, lists and objects. */
export function textOf(value: unknown): string {
  if (typeof value === 'string') return value.trim();
  return typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint' ? String(value) : '';
}

const PLACEHOLDER = /^(|[-–—?.]+|#?n\/?a|n\.a\.|n\/d|s\/d|nan|null|none|nil|undefined|unknown|inconnue?|tbd)$/i;

/** Whether text is empty, or one of the things that people type for "no value". */
export function isPlaceholder(text: string): boolean {
  return text.length < 10 && PLACEHOLDER.test(text);
}

/** A value in quotes for a message, cut short if it is long. */
export function quote(value: unknown): string {
  const text = textOf(value);
  return `"${text.length > 60 ? `${text.slice(0, 57)}...` : text}"`;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Remembers the answers of a function for texts that come again and again, as a column's values do. */
export function remembering<T>(compute: (text: string) => T): (text: string) => T {
  const answers = new Map<string, T>();
  return (text) => {
    if (answers.has(text)) return answers.get(text) as T;
    if (answers.size > 10_000) answers.clear();
    const answer = compute(text);
    answers.set(text, answer);
    return answer;
  };
}
