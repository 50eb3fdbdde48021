import type { Commodity } from '../../../plots/normalize/types.js';
import type { ReadOptions } from '../../../plots/options.js';
import { quote } from '../../../plots/text/fold.js';
import type { AnalysisOptions } from '../../../screening/analyses/options.js';
import type { ShedSettings } from '../../../screening/analyses/sheds/types.js';
import type { CheckRun } from '../../../screening/result.js';
import type { LayerStack } from '../../../screening/stack/types.js';
import type { Job } from '../../jobs/types.js';
import type { UploadedFile } from '../api/uploads.js';
import { HttpError } from '../http-error.js';
import type { Services } from '../services.js';

const MIGRATIONS = [
  `CREATE TABLE collections (
    job INTEGER PRIMARY KEY REFERENCES jobs (key) ON DELETE CASCADE,
    contents TEXT NOT NULL
  );
  CREATE TABLE plots (
    job INTEGER NOT NULL,
    position INTEGER NOT NULL,
    plotid TEXT NOT NULL,
    latitude REAL,
    record TEXT NOT NULL,
    geometry TEXT NOT NULL
  );
  CREATE INDEX plots_in_order ON plots (job, position, plotid);
  CREATE TABLE results (
    job INTEGER NOT NULL,
    position INTEGER NOT NULL,
    failure TEXT,
    properties TEXT NOT NULL,
    UNIQUE (job, position)
  );
  CREATE INDEX failed_results ON results (job, position) WHERE failure IS NOT NULL;
  CREATE TABLE facilities (
    job INTEGER NOT NULL,
    position INTEGER NOT NULL,
    facility_id TEXT NOT NULL,
    failure TEXT,
    feature TEXT NOT NULL,
    sheds TEXT,
    UNIQUE (job, position)
  );`,
];

export const KINDS = { plots: 'batch_process', sheds: 'batch_supply_shed' };

/** The options of `check` that settle its figures. */
export interface Analysis extends Omit<AnalysisOptions, 'protectedAreas'> {
  layers: LayerStack<string>;
  from: string;
  to: string;
  stats: string[];
}

/** All that was settled when a batch was accepted. A later change to the server's options does not reach it. */
export interface Batch {
  name: string;
  description: string | null;
  /** The fields of the upload that are no parameter, such as `clientid`. */
  tags: Record<string, string>;
  files: UploadedFile[];
  reading: ReadOptions;
  analysis: Analysis;
  commodity?: Commodity;
  validate: boolean;
  plotsOnly: boolean;
  sheds?: Pick<ShedSettings, 'radii' | 'travelTimes' | 'routing'>;
  /** Who is sent the statement pack. */
  mailTo?: string;
  baseUrl: string;
}

/** A collection is the job that made it, and has its id. */
export type Collection = Job<Batch>;

/** What reading a batch's file showed, and how its stored results are made. */
export interface Contents {
  columns: string[];
  warnings: string[];
  run: CheckRun;
}

export function isUnfinished({ status }: Collection): boolean {
  return !['done', 'failed', 'cancelled'].includes(status);
}

export class Collections {
  constructor(private readonly services: Pick<Services, 'database' | 'jobs'>) {
    services.database.migrate('collections', MIGRATIONS);
  }

  /** Newest first. */
  of(user: string): Collection[] {
    return Object.values(KINDS)
      .flatMap((kind) => this.services.jobs.list<Batch>(user, kind))
      .sort((a, b) => b.key - a.key);
  }

  /** By its id, or else the newest of that name. */
  get(user: string, idOrName: string): Collection {
    const job = this.services.jobs.find<Batch>(user, idOrName);
    if (job && Object.values(KINDS).includes(job.kind)) return job;
    const name = idOrName.normalize().trim();
    const named = this.of(user).find(({ params }) => params.name.normalize() === name);
    if (named) return named;
    throw new HttpError(404, 'not_found', `you have no collection with the id or name ${quote(idOrName)}`);
  }

  addContents({ key }: Collection, contents: Contents): void {
    this.services.database.run('INSERT INTO collections VALUES (?, ?)', key, JSON.stringify(contents));
  }

  contents({ key }: Collection): Contents {
    const row = this.services.database.get<{ contents: string }>('SELECT contents FROM collections WHERE job = ?', key);
    return JSON.parse(row!.contents) as Contents;
  }
}
