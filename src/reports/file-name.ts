const LONGEST = 60;
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A user's text as a file name that every system takes: no folder, no hidden character, no reserved name. */
export function safeFileName(text: string, fallback = 'plots'): string {
  const plain = text
    .normalize()
    .replace(/[\p{Cf}\p{Cs}]/gu, '')
    .replace(/[\p{Cc}/\\:*?"<>|]+/gu, '_')
    .replace(/^[\s._=+@-]+|[\s.]+$/g, '');
  const extension = /\.[a-z\d]{1,8}$/i.exec(plain)?.[0] ?? '';
  // Four bytes a character then still fit the 255 that file systems allow.
  const stem = [...plain.slice(0, plain.length - extension.length)].slice(0, LONGEST).join('');
  const name = stem.trimEnd() + extension;
  return DEVICE.test(name) ? `_${name}` : name || fallback;
}
