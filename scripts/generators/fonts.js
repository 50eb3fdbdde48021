// Packs the report's Noto fonts, one file a family. A family is a list of faces, each with the code points it draws.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { deflateRawSync, inflateSync } from 'node:zlib';
import { create } from 'fontkit';

const SCRIPTS = [
  ...'arabic armenian bengali devanagari ethiopic georgian gujarati gurmukhi hebrew'.split(' '),
  ...'kannada khmer lao malayalam myanmar oriya sinhala tamil telugu'.split(' '),
];
const fontsource = (name) => `node_modules/@fontsource/noto-sans-${name}/files`;
const expo = (name) => `node_modules/@expo-google-fonts/${name}`;

const FAMILIES = {
  regular: [`${expo('noto-sans')}/400Regular/NotoSans_400Regular.ttf`],
  bold: [`${expo('noto-sans')}/600SemiBold/NotoSans_600SemiBold.ttf`],
  thai: [`${expo('noto-sans-thai')}/400Regular/NotoSansThai_400Regular.ttf`],
  korean: [`${fontsource('kr')}/noto-sans-kr-korean-400-normal.woff`],
  // The numbered slices hold traditional characters and kana too. They stay in one file, because fetching them one
  // by one would tell the host which characters the names have.
  chinese: readdirSync(fontsource('sc'))
    .filter((file) => /-\d+-400-normal\.woff$/.test(file))
    .map((file) => `${fontsource('sc')}/${file}`),
  ...Object.fromEntries(
    SCRIPTS.map((name) => [name, [`${fontsource(name)}/noto-sans-${name}-${name}-400-normal.woff`]]),
  ),
};

export const inputs = Object.values(FAMILIES).flat();

/** A WOFF file as a plain font, whose tables need not be inflated again for each glyph. */
function unwrap(woff) {
  const count = woff.readUInt16BE(12);
  const directory = Buffer.alloc(12 + 16 * count);
  woff.copy(directory, 0, 4, 8);
  directory.writeUInt16BE(count, 4);
  const tables = [];
  let position = directory.length;
  for (let index = 0; index < count; index++) {
    const field = (offset) => woff.readUInt32BE(44 + 20 * index + offset);
    const [tag, start, stored, length, checksum] = [0, 4, 8, 12, 16].map(field);
    const data = woff.subarray(start, start + stored);
    [tag, checksum, position, length].forEach((value, at) => directory.writeUInt32BE(value, 12 + 16 * index + 4 * at));
    const padding = Buffer.alloc(-length & 3);
    tables.push(stored < length ? inflateSync(data) : data, padding);
    position += length + padding.length;
  }
  return Buffer.concat([directory, ...tables]);
}

function face(path) {
  const bytes = path.endsWith('.woff') ? unwrap(readFileSync(path)) : readFileSync(path);
  const font = create(bytes);
  const points = font.characterSet.filter((point) => font.hasGlyphForCodePoint(point));
  return { characters: String.fromCodePoint(...points), deflated: deflateRawSync(bytes).toString('base64') };
}

/** The Open Font License asks that its text go with every copy. */
function licenceOf(path) {
  return readFileSync(`${path.split('/', 3).join('/')}/${path.endsWith('.woff') ? 'LICENSE' : 'LICENSE_FONT'}`, 'utf8');
}

export function generate() {
  rmSync('generated/fonts', { recursive: true, force: true });
  mkdirSync('generated/fonts');
  for (const [name, paths] of Object.entries(FAMILIES)) {
    writeFileSync(
      `generated/fonts/font-${name}.txt`,
      JSON.stringify({ licence: licenceOf(paths[0]), faces: paths.map(face) }),
    );
  }
}
