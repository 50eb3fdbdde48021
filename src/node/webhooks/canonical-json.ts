/** What an event may hold. Its numbers must be whole, since Python and JavaScript write some fractions differently. */
export type EventValue = string | number | boolean | null | { [key: string]: EventValue };

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** The bytes of Python's `json.dumps(value, separators=(',', ':'), sort_keys=True)`, for ASCII keys. */
export function canonicalJson(value: EventValue): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value).replace(/[^ -~]/g, escaped);
  const members = Object.keys(value)
    .sort()
    .map((key) => `${canonicalJson(key)}:${canonicalJson(value[key])}`);
  return `{${members.join(',')}}`;
}
