import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import type { FeatureList, FileList, ProjectState } from './project.js';

export interface ProjectRecord {
  id: string;
  /** Changes with every save, so that a tab can tell that another has written. */
  revision: string;
  modified: number;
  plotCount: number;
  state: ProjectState;
  /** The keys in `parts` of each list's files, or of its pages of features. */
  parts: Record<FileList | FeatureList, string[]>;
}

interface Schema extends DBSchema {
  projects: { key: string; value: ProjectRecord };
  /** Written once and never changed. */
  parts: { key: [project: string, part: string]; value: File | unknown[] };
  /** Pieces of remote rasters, by URL, validator and range. */
  blocks: { key: string; value: Uint8Array };
  /** Apart from the blocks, so that using or dropping one does not read or write its bytes. */
  blockUses: { key: string; value: { size: number; used: number }; indexes: { used: number } };
  totals: { key: 'blockBytes'; value: number };
}

export type Database = IDBPDatabase<Schema>;

/** One step for each version of the schema. A released step is never changed. */
const UPGRADES: ((database: Database) => void)[] = [
  (database) => {
    database.createObjectStore('projects', { keyPath: 'id' });
    database.createObjectStore('parts');
    database.createObjectStore('blocks');
    database.createObjectStore('blockUses').createIndex('used', 'used');
    database.createObjectStore('totals');
  },
];

export async function openDatabase(name: string): Promise<Database> {
  const database: Database = await openDB<Schema>(name, UPGRADES.length, {
    upgrade(opening, version) {
      for (const step of UPGRADES.slice(version)) step(opening);
    },
    // A newer version in another tab must not wait for this one.
    blocking: () => database.close(),
  });
  return database;
}

/** `crypto.randomUUID` is missing from pages that are not served securely. */
export function randomId(): string {
  return [...crypto.getRandomValues(new Uint32Array(3))].map((word) => word.toString(36)).join('');
}
