import { Scratch } from './memory';

const spare = new Scratch();
const INSERTION_RUN: usize = 12;

@inline function move(to: usize, from: usize, size: usize): void {
  for (let at: usize = 0; at < size; at += 8) store<u64>(to + at, load<u64>(from + at));
}

function insertionSort(start: usize, end: usize, size: usize, held: usize): void {
  for (let next = start + size; next < end; next += size) {
    const key = load<f64>(next);
    if (load<f64>(next - size) <= key) continue;
    move(held, next, size);
    let at = next;
    for (; at > start && load<f64>(at - size) > key; at -= size) move(at, at - size, size);
    move(at, held, size);
  }
}

function mergeSort(start: usize, count: usize, size: usize, buffer: usize): void {
  const end = start + count * size;
  if (count <= INSERTION_RUN) return insertionSort(start, end, size, buffer);
  const half = count >> 1;
  let right = start + half * size;
  mergeSort(start, half, size, buffer);
  mergeSort(right, count - half, size, buffer);
  if (load<f64>(right - size) <= load<f64>(right)) return;
  memory.copy(buffer, start, half * size);
  const leftEnd = buffer + half * size;
  for (let left = buffer, to = start; left < leftEnd; to += size) {
    if (right < end && load<f64>(right) < load<f64>(left)) {
      move(to, right, size);
      right += size;
    } else {
      move(to, left, size);
      left += size;
    }
  }
}

/** Sorts records of `size` bytes (a multiple of 8) by the float64 that each begins with. Stable. */
export function sortRecords(start: usize, count: i32, size: usize): void {
  mergeSort(start, count, size, spare.reserve((count / 2 + 1) * size));
}
