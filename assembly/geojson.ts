// Reads a run of GeoJSON features straight into flat shapes.
//
// It takes only plain features: a Polygon or MultiPolygon of closed rings in degrees, and no unusual member. Any other
// feature is passed on as text, for the general reader to judge.
import { at, Char, moveTo, open, peek, skipValue, take, takeNumber, takeWord } from './json';
import { Scratch, setI32 } from './memory';

const TYPE = memory.data<u8>([4, 116, 121, 112, 101]);
const ID = memory.data<u8>([2, 105, 100]);
const BBOX = memory.data<u8>([4, 98, 98, 111, 120]);
const FEATURE = memory.data<u8>([7, 70, 101, 97, 116, 117, 114, 101]);
const GEOMETRY = memory.data<u8>([8, 103, 101, 111, 109, 101, 116, 114, 121]);
const PROPERTIES = memory.data<u8>([10, 112, 114, 111, 112, 101, 114, 116, 105, 101, 115]);
const COORDINATES = memory.data<u8>([11, 99, 111, 111, 114, 100, 105, 110, 97, 116, 101, 115]);
const POLYGON = memory.data<u8>([7, 80, 111, 108, 121, 103, 111, 110]);
const MULTI_POLYGON = memory.data<u8>([12, 77, 117, 108, 116, 105, 80, 111, 108, 121, 103, 111, 110]);

/** A list of 32-bit numbers. */
@unmanaged
class List extends Scratch {
  length: i32 = 0;

  @inline push(value: usize): void {
    setI32(this.reserve((this.length + 1) << 2), this.length++, <i32>value);
  }
}

const xy = new Scratch();
const rings = new List();
const parts = new List();
const plots = new List();
/** For each feature, where its geometry begins and ends in the text; twice 0 if it is not plain. */
const spans = new List();
/** A JSON list with an object for each feature: all of it, or if it is plain its `properties` and `id` alone. */
const members = new Scratch();
let vertices: usize = 0;
let memberBytes: usize = 0;

/** What `scanFeatures` found, as `Scanned` in src/plots/batch/scan.job.ts reads it. */
export const scanned = memory.data(48, 4);

function copyMember(from: usize, to: usize): void {
  memory.copy(members.start + memberBytes, from, to - from);
  memberBytes += to - from;
}

@inline function putByte(byte: Char): void {
  store<u8>(members.start + memberBytes++, byte);
}

function takeRing(): bool {
  if (!take(Char.OpenList)) return false;
  const first = xy.start + (vertices << 4);
  let out = first;
  do {
    if (!take(Char.OpenList)) return false;
    const x = takeNumber();
    if (!take(Char.Comma)) return false;
    const y = takeNumber();
    if (!take(Char.CloseList) && !(take(Char.Comma) && !isNaN(takeNumber()) && take(Char.CloseList))) return false;
    if (!(abs(x) <= 360 && abs(y) <= 90)) return false;
    store<f64>(out, x);
    store<f64>(out, y, 8);
    out += 16;
  } while (take(Char.Comma));
  vertices += (out - first) >> 4;
  rings.push(vertices);
  return take(Char.CloseList) && out - first >= 64 && i64x2.all_true(f64x2.eq(v128.load(first), v128.load(out - 16)));
}

function takePolygon(): bool {
  if (!take(Char.OpenList)) return false;
  do if (!takeRing()) return false;
  while (take(Char.Comma));
  parts.push(rings.length - 1);
  return take(Char.CloseList);
}

/** How deep the lists are: 3 for a polygon and 4 for several. 0 if they are neither. */
function takeCoordinates(): i32 {
  const start = at;
  let depth = 0;
  while (take(Char.OpenList)) depth++;
  moveTo(start);
  if (depth == 3) return takePolygon() ? 3 : 0;
  if (depth != 4 || !take(Char.OpenList)) return 0;
  do if (!takePolygon()) return 0;
  while (take(Char.Comma));
  return take(Char.CloseList) ? 4 : 0;
}

@inline function takeKey(word: usize): bool {
  const start = at;
  if (takeWord(word) && take(Char.Colon)) return true;
  moveTo(start);
  return false;
}

function takeGeometry(): bool {
  if (!take(Char.OpenObject)) return false;
  let named = -1;
  let found = -2;
  do {
    if (named < 0 && takeKey(TYPE)) named = takeWord(POLYGON) ? 3 : takeWord(MULTI_POLYGON) ? 4 : 1;
    else if (found < 0 && takeKey(COORDINATES)) found = takeCoordinates();
    else return false;
  } while (take(Char.Comma));
  return named == found && take(Char.CloseObject);
}

function takePlainFeature(text: usize): bool {
  let isFeature = false;
  let geometryStart: usize = 0;
  let geometryEnd: usize = 0;
  const firstMember = memberBytes + 1;
  putByte(Char.OpenObject);
  take(Char.OpenObject);
  do {
    const key = at;
    if (takeKey(TYPE)) {
      if (!(isFeature = takeWord(FEATURE))) return false;
    } else if (geometryStart == 0 && takeKey(GEOMETRY)) {
      geometryStart = at;
      if (!takeGeometry()) return false;
      geometryEnd = at;
    } else if (takeKey(PROPERTIES) || takeKey(ID)) {
      if (!skipValue()) return false;
      if (memberBytes > firstMember) putByte(Char.Comma);
      copyMember(key, at);
    } else if (!takeKey(BBOX) || !skipValue()) {
      return false;
    }
  } while (take(Char.Comma));
  if (!isFeature || geometryStart == 0 || !take(Char.CloseObject)) return false;
  putByte(Char.CloseObject);
  spans.push(geometryStart - text);
  spans.push(geometryEnd - text);
  return true;
}

function takeFeature(text: usize, mostVertices: usize): bool {
  const start = at;
  const before = vertices;
  const ringCount = rings.length;
  const partCount = parts.length;
  const written = memberBytes;
  const spanCount = spans.length;
  if (!takePlainFeature(text) || vertices - before > mostVertices) {
    vertices = before;
    rings.length = ringCount;
    parts.length = partCount;
    memberBytes = written;
    spans.length = spanCount;
    moveTo(start);
    if (!skipValue()) return false;
    copyMember(start, at);
    spans.push(0);
    spans.push(0);
  }
  plots.push(parts.length - 1);
  return true;
}

/** Reads features until something else comes, and gives the bytes read; or -1 if the text ends inside a feature. */
export function scanFeatures(text: usize, length: usize, mostVertices: usize): i32 {
  open(text, length);
  // A vertex takes at least six bytes of text, and a feature's members no more than the feature and a comma.
  xy.reserve((length / 6 + 1) << 4);
  members.reserve(length + (length >> 1) + 2);
  vertices = memberBytes = 0;
  rings.length = parts.length = plots.length = spans.length = 0;
  rings.push(0);
  parts.push(0);
  plots.push(0);
  putByte(Char.OpenList);
  for (; peek() == Char.OpenObject; take(Char.Comma)) {
    if (spans.length > 0) putByte(Char.Comma);
    if (!takeFeature(text, mostVertices)) return -1;
  }
  putByte(Char.CloseList);
  report(0, xy, vertices << 1);
  report(1, rings, rings.length);
  report(2, parts, parts.length);
  report(3, plots, plots.length);
  report(4, spans, spans.length);
  report(5, members, memberBytes);
  return <i32>(at - text);
}

function report(index: i32, list: Scratch, length: usize): void {
  setI32(scanned, 2 * index, <i32>list.start);
  setI32(scanned, 2 * index + 1, <i32>length);
}
