import { writeSync } from 'node:fs';
import { displayUrl } from '../../raster/sources/request.js';

/** One line of the log. `event` names what happened; the other fields depend on it. */
export interface LogEntry {
  time: string;
  level: 'info' | 'warn' | 'error';
  event: string;
  [field: string]: unknown;
}

export type Log = (level: LogEntry['level'], event: string, fields?: Record<string, unknown>) => void;

const URL_IN_TEXT = /\b[a-z][a-z\d+]{1,15}:\/\/\S+/gi;
const TOKEN_IN_TEXT = /\b(?:pp_|eyJ)[\w.-]{20,}/g;

/** No caller logs a secret on purpose, but the message of an error may quote one. */
export function withoutSecrets(text: string): string {
  return text.replace(URL_IN_TEXT, displayUrl).replace(TOKEN_IN_TEXT, '[token]');
}

function toStderr(entry: LogEntry): void {
  const line = `${JSON.stringify(entry)}\n`;
  // A pipe queues what its reader is not ready for. A file is written at once, and that fails on a full disk.
  if ('_handle' in process.stderr) return void process.stderr.write(line);
  try {
    writeSync(process.stderr.fd, line);
  } catch {
    // Losing a line of the log must not stop the work.
  }
}

export function createLog(write: (entry: LogEntry) => void = toStderr): Log {
  return (level, event, fields = {}) => {
    const entry: LogEntry = { time: new Date().toISOString(), level, event };
    for (const [name, value] of Object.entries(fields)) {
      entry[name] = typeof value === 'string' ? withoutSecrets(value) : value;
    }
    write(entry);
  };
}
