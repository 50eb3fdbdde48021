// Whether a plot has one area: its rings must wind around every point once or not at all.
//
// Rings are cut into chains that run one way in x. Two chains cross if one lies above the other at one x and below it
// at another. If none cross, the order of the chains can change only where a chain ends, so it is enough to count the
// winding once between each two neighbouring chain ends. Rings may touch and share edges.
import { f64At, greater, lesser, Scratch, setF64 } from './memory';
import { firstPart, firstRing, ringSign, ringStart } from './shapes';
import { sortRecords } from './sort';

/** Degrees, about 0.1 mm: an edge may stray this far over another, as rounding makes it do where parts meet. */
const TOLERANCE = 1e-9;

export const enum Validity {
  Sound,
  /** Two edges cross. */
  Crossing,
  /** Some ground is inside twice, or a hole lies outside its shell. */
  Overlap,
}

@unmanaged
class Chain {
  west: f64;
  east: f64;
  south: f64;
  north: f64;
  /** Where the chain meets the x at which the winding is being counted. */
  y: f64;
  /** The addresses of its western and eastern vertices, and the bytes from one vertex to the next eastwards. */
  first: usize;
  last: usize;
  step: isize;
  /** What crossing it northwards adds to the winding. */
  winding: i32;
}

const CHAIN_BYTES: usize = 56;
const chains = new Scratch();
const stops = new Scratch();
const active = new Scratch();
let chainCount = 0;

/** Where the last fault was found: x, then y. */
export const faultPosition = memory.data(16, 8);

@inline function chainAt(index: i32): Chain {
  return changetype<Chain>(chains.start + <usize>index * CHAIN_BYTES);
}

function addChain(from: usize, to: usize, south: f64, north: f64, sign: i32): void {
  const eastwards = f64At(to, 0) > f64At(from, 0);
  chains.reserve((chainCount + 1) * CHAIN_BYTES);
  const chain = chainAt(chainCount++);
  chain.first = eastwards ? from : to;
  chain.last = eastwards ? to : from;
  chain.step = eastwards ? 16 : -16;
  chain.west = f64At(chain.first, 0);
  chain.east = f64At(chain.last, 0);
  chain.south = south;
  chain.north = north;
  chain.winding = eastwards ? sign : -sign;
}

/** Cuts a closed ring into chains. An edge that runs due north or south belongs to none. */
function cutRing(start: usize, end: usize, sign: i32): void {
  let at = start;
  while (at + 16 < end) {
    const from = at;
    const direction = f64At(at, 2) - f64At(at, 0);
    let south = f64At(at, 1);
    let north = south;
    for (; at + 16 < end && (f64At(at, 2) - f64At(at, 0)) * direction > 0; at += 16) {
      south = lesser(south, f64At(at, 3));
      north = greater(north, f64At(at, 3));
    }
    if (at == from) at += 16;
    else addChain(from, at, south, north, sign);
  }
}

@inline function heightAt(vertex: usize, next: usize, x: f64): f64 {
  const x0 = f64At(vertex, 0);
  return f64At(vertex, 1) + ((x - x0) * (f64At(next, 1) - f64At(vertex, 1))) / (f64At(next, 0) - x0);
}

/** The vertex that begins the chain's edge over `x`. */
function edgeOver(chain: Chain, x: f64): usize {
  let low: isize = 0;
  let high = abs(<isize>(chain.last - chain.first)) >> 4;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (f64At(chain.first + middle * chain.step, 0) <= x) low = middle;
    else high = middle;
  }
  return chain.first + low * chain.step;
}

/** 1 or -1 if the point is clearly north or south of the edge's line, else 0. */
@inline function sideOf(point: usize, vertex: usize, next: usize): i32 {
  const dx = f64At(next, 0) - f64At(vertex, 0);
  const dy = f64At(next, 1) - f64At(vertex, 1);
  const cross = dx * (f64At(point, 1) - f64At(vertex, 1)) - dy * (f64At(point, 0) - f64At(vertex, 0));
  const margin = TOLERANCE * (dx + abs(dy));
  return <i32>(cross > margin) - <i32>(cross < -margin);
}

/** `b` begins no further west than `a`. */
function chainsCross(a: Chain, b: Chain): bool {
  let onA = edgeOver(a, b.west);
  let onB = b.first;
  let order = sideOf(onB, onA, onA + a.step);
  while (onA != a.last && onB != b.last) {
    const nextA = onA + a.step;
    const nextB = onB + b.step;
    const bEndsFirst = f64At(nextB, 0) <= f64At(nextA, 0);
    const side = bEndsFirst ? sideOf(nextB, onA, nextA) : -sideOf(nextA, onB, nextB);
    if (side * order < 0) {
      const west = greater(f64At(onA, 0), f64At(onB, 0));
      const east = lesser(f64At(nextA, 0), f64At(nextB, 0));
      const before = abs(heightAt(onB, nextB, west) - heightAt(onA, nextA, west));
      const after = abs(heightAt(onB, nextB, east) - heightAt(onA, nextA, east));
      const x = west + ((east - west) * before) / (before + after);
      setF64(faultPosition, 0, x);
      setF64(faultPosition, 1, heightAt(onA, nextA, x));
      return true;
    }
    if (side != 0) order = side;
    if (bEndsFirst) onB = nextB;
    else onA = nextA;
  }
  return false;
}

function anyCross(): bool {
  for (let i = 0; i < chainCount; i++) {
    const a = chainAt(i);
    for (let j = i + 1; j < chainCount && chainAt(j).west < a.east; j++) {
      const b = chainAt(j);
      if (b.south < a.north && b.north > a.south && chainsCross(a, b)) return true;
    }
  }
  return false;
}

@inline function activeAt(index: i32): Chain {
  return changetype<Chain>(load<usize>(active.start + (index << 2)));
}

/** Orders the chains over `x` from south to north, and gives whether the winding between them is always 0 or 1. */
function windsOnceAt(x: f64, count: i32): bool {
  let steepest = 0.0;
  for (let i = 0; i < count; i++) {
    const chain = activeAt(i);
    const vertex = edgeOver(chain, x);
    const next = vertex + chain.step;
    chain.y = heightAt(vertex, next, x);
    steepest = greater(steepest, abs((f64At(next, 1) - f64At(vertex, 1)) / (f64At(next, 0) - f64At(vertex, 0))));
    // They are still in order from the last x, apart from those that have just begun.
    let at = i;
    for (; at > 0 && activeAt(at - 1).y > chain.y; at--) store<Chain>(active.start + (at << 2), activeAt(at - 1));
    store<Chain>(active.start + (at << 2), chain);
  }
  let winding = 0;
  for (let i = 0; i + 1 < count; i++) {
    winding += activeAt(i).winding;
    if (<u32>winding <= 1 || activeAt(i + 1).y - activeAt(i).y <= TOLERANCE * (1 + steepest)) continue;
    setF64(faultPosition, 0, x);
    setF64(faultPosition, 1, (activeAt(i).y + activeAt(i + 1).y) / 2);
    return false;
  }
  return true;
}

function windsOnce(): bool {
  const ends = stops.reserve(chainCount << 3);
  for (let i = 0; i < chainCount; i++) setF64(ends, i, chainAt(i).east);
  sortRecords(ends, chainCount, 8);
  active.reserve(chainCount << 2);
  let count = 0;
  let begun = 0;
  let ended = 0;
  let x = chainAt(0).west;
  while (true) {
    let kept = 0;
    for (let i = 0; i < count; i++) {
      if (activeAt(i).east > x) store<Chain>(active.start + (kept++ << 2), activeAt(i));
    }
    count = kept;
    for (; begun < chainCount && chainAt(begun).west <= x; begun++) store<Chain>(active.start + (count++ << 2), chainAt(begun));
    while (ended < chainCount && f64At(ends, ended) <= x) ended++;
    if (ended == chainCount) return true;
    const next = begun < chainCount ? lesser(f64At(ends, ended), chainAt(begun).west) : f64At(ends, ended);
    // Off the middle, where the rings of a symmetric shape would touch.
    if (next - x > TOLERANCE && !windsOnceAt(x + (next - x) * 0.381966, count)) return false;
    x = next;
  }
}

/** Tests a plot whose rings are closed and whose coordinates are finite. */
export function checkValidity(plot: i32): Validity {
  chainCount = 0;
  for (let part = firstPart(plot); part < firstPart(plot + 1); part++) {
    for (let ring = firstRing(part); ring < firstRing(part + 1); ring++) {
      cutRing(ringStart(ring), ringStart(ring + 1), <i32>ringSign(ring, ring == firstRing(part)));
    }
  }
  if (chainCount == 0) return Validity.Sound;
  sortRecords(chains.start, chainCount, CHAIN_BYTES);
  if (anyCross()) return Validity.Crossing;
  return chainCount <= 2 || windsOnce() ? Validity.Sound : Validity.Overlap;
}
