/** Vector loads and stores may run this far past the end of any buffer. */
export const SLACK: usize = 512;

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes + SLACK);
}

export function release(pointer: usize): void {
  heap.free(pointer);
}

/** A buffer that is reused from call to call and only ever grows. */
@unmanaged
export class Scratch {
  start: usize = 0;
  capacity: usize = 0;

  /** Room for `bytes`, keeping the contents. */
  @inline reserve(bytes: usize): usize {
    if (bytes > this.capacity || this.start == 0) this.grow(bytes);
    return this.start;
  }

  /** Room for `bytes` that are all zero, as long as each user zeroes what it wrote. */
  @inline reserveZeroed(bytes: usize): usize {
    if (bytes > this.capacity || this.start == 0) {
      const known = this.capacity;
      this.grow(bytes);
      memory.fill(this.start + known, 0, this.capacity - known);
    }
    return this.start;
  }

  private grow(bytes: usize): void {
    this.capacity = max(bytes, this.capacity + (this.capacity >> 1));
    this.start = this.start ? heap.realloc(this.start, this.capacity + SLACK) : allocate(this.capacity);
  }
}

@inline export function f64At(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

@inline export function setF64(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

@inline export function addF64(array: usize, index: i32, value: f64): void {
  setF64(array, index, f64At(array, index) + value);
}

@inline export function i32At(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

@inline export function setI32(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

// WebAssembly's own min and max order NaN and -0, which makes them several times slower than a comparison.
@inline export function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

@inline export function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}
