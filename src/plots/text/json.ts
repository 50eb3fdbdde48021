const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const LONG_INTEGER = /:\s*-?\d{16,}\s*[,}]/;
const STRING_OR_LONG_INTEGER = new RegExp(String.raw`${STRING}|(?<=:\s{0,9})-?\d{16,}(?=\s*[,}])`, 'g');
/** What Python and people write into JSON: NaN, comments, and a comma after the last item. */
const STRING_OR_SLIP = new RegExp(String.raw`${STRING}|-?\b(?:NaN|Infinity)\b|//[^\n]*|/\*[^*]*\*/|,(?=\s*[\]}])`, 'g');

function mendSlip(token: string): string {
  // eslint-disable-next-line no-control-regex
  if (token[0] === '"') return token.replace(/[\0-\x1f]/g, (control) => JSON.stringify(control).slice(1, -1));
  return token[0] === '/' || token === ',' ? '' : 'null';
}

/**
 * `JSON.parse`, except that an integer too long for a double stays text, since it is an identifier,
 * and that slips with only one meaning are forgiven.
 */
export function parseJson(text: string): unknown {
  const exact = LONG_INTEGER.test(text)
    ? text.replace(STRING_OR_LONG_INTEGER, (token) => (token[0] === '"' ? token : `"${token}"`))
    : text;
  try {
    return JSON.parse(exact);
  } catch {
    return JSON.parse(exact.replace(STRING_OR_SLIP, mendSlip));
  }
}

/** As `parseJson`, but undefined for what is not JSON. */
export function tryJson(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}
