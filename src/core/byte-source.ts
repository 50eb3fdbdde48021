/** Random access to the bytes of a file, wherever it is. */
export interface ByteSource {
  /** What messages call it: a path, a file name, or a URL without its query. */
  readonly name: string;
  readonly size: number;
  /** Set for a file behind a network, where requests are worth saving. */
  readonly remote?: boolean;
  /** Set if every read gives a buffer of its own, which Plotproof may then move to a worker without a copy. */
  readonly fresh?: boolean;
  /** Exactly the bytes asked for; fewer only where the file ends. Callers must not change them. */
  read(offset: number, length: number, signal?: AbortSignal): Promise<Uint8Array>;
  close?(): Promise<void>;
}

/** A file: a path (in Node), a URL, a `File` or `Blob`, its bytes, or your own `ByteSource`. */
export type FileInput = string | URL | Blob | Uint8Array | ArrayBuffer | ByteSource;
