// Several files in one reply.
import { randomUUID } from 'node:crypto';
import type { ProcessResponse } from '../../imagery/process/process.js';
import { refuse } from './errors.js';

const BLOCK = 512;
const LONGEST_NAME = 100;

function tarHeader({ fileName, bytes }: ProcessResponse): Buffer {
  if (Buffer.byteLength(fileName) > LONGEST_NAME)
    refuse(`${fileName}: a name in a tar has at most ${LONGEST_NAME} bytes`);
  const header = Buffer.alloc(BLOCK);
  const octal = (value: number, offset: number, digits: number): number =>
    header.write(`${value.toString(8).padStart(digits, '0')}\0`, offset);
  header.write(fileName);
  // The mode, owner, group, size and time.
  octal(0o644, 100, 7);
  octal(0, 108, 7);
  octal(0, 116, 7);
  octal(bytes.length, 124, 11);
  octal(Math.floor(Date.now() / 1000), 136, 11);
  // The checksum is taken with spaces in its own place. The 0 after it marks a plain file.
  header.write(`${' '.repeat(8)}0`, 148);
  header.write('ustar\x0000', 257);
  octal(
    header.reduce((sum, byte) => sum + byte, 0),
    148,
    6,
  );
  return header;
}

export function tarResponse(files: ProcessResponse[], type: string): Response {
  const parts = files.flatMap((file) => [tarHeader(file), file.bytes, Buffer.alloc(-file.bytes.length & (BLOCK - 1))]);
  return new Response(Buffer.concat([...parts, Buffer.alloc(2 * BLOCK)]), { headers: { 'content-type': type } });
}

export function multipartResponse(files: ProcessResponse[]): Response {
  const boundary = randomUUID();
  const parts = files.flatMap(({ type, fileName, bytes }) => [
    Buffer.from(
      `--${boundary}\r\nContent-Type: ${type}\r\nContent-Disposition: attachment; filename="${fileName}"\r\n\r\n`,
    ),
    bytes,
    Buffer.from('\r\n'),
  ]);
  const headers = { 'content-type': `multipart/mixed; boundary=${boundary}` };
  return new Response(Buffer.concat([...parts, Buffer.from(`--${boundary}--\r\n`)]), { headers });
}
