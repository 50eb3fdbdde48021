import type { KernelExports } from '../../generated/kernels.js';

/** An instance of the WebAssembly kernels, and access to its memory. Views are void after the next allocation. */
export class Kernels {
  readonly call: KernelExports;

  constructor(instance: WebAssembly.Instance) {
    this.call = instance.exports as unknown as KernelExports;
  }

  bytes(address: number, length: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.call.memory.buffer, address >>> 0, length);
  }

  int32(address: number, length: number): Int32Array<ArrayBuffer> {
    return new Int32Array(this.call.memory.buffer, address >>> 0, length);
  }

  float64(address: number, length: number): Float64Array<ArrayBuffer> {
    return new Float64Array(this.call.memory.buffer, address >>> 0, length);
  }

  /** Runs `work` with an arena, and frees that afterwards. */
  withArena<Result>(work: (arena: Arena) => Result): Result {
    const arena = new Arena(this);
    try {
      return work(arena);
    } finally {
      arena.free();
    }
  }
}

/** Allocations in the kernels' memory that are freed together. */
export class Arena {
  readonly kernels: Kernels;
  private readonly addresses: number[] = [];

  constructor(kernels: Kernels) {
    this.kernels = kernels;
  }

  allocate(bytes: number): number {
    const address = this.kernels.call.allocate(bytes) >>> 0;
    this.addresses.push(address);
    return address;
  }

  zeroed(bytes: number): number {
    const address = this.allocate(bytes);
    this.kernels.bytes(address, bytes).fill(0);
    return address;
  }

  /** Copies an array in, and gives its address. */
  put(array: ArrayBufferView): number {
    const address = this.allocate(array.byteLength);
    this.kernels.bytes(address, array.byteLength).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    return address;
  }

  free(): void {
    for (const address of this.addresses.splice(0).reverse()) this.kernels.call.release(address);
  }
}
