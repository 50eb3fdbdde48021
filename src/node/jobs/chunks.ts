import type { Database } from '../server/database.js';
import type { Chunk, ChunkPlan, Job } from './types.js';

/** A chunk has either ended or not. None is stored as under way, so a kill leaves nothing to put right. */
export class Chunks {
  constructor(private readonly database: Database) {}

  add(job: Job, plans: ChunkPlan[]): void {
    const sql = 'INSERT INTO chunks (job, number, spec, size) VALUES (?, ?, ?, ?)';
    plans.forEach(({ spec, size }, number) => this.database.run(sql, job.key, number, JSON.stringify(spec), size));
  }

  /** The first chunk that is due, but for those numbered in `skipped`. */
  next(job: Job, skipped: number[]): Chunk | undefined {
    const sql = `SELECT number, spec, size, failures, crashes FROM chunks INDEXED BY open_chunks
      WHERE job = ? AND ended = 0 AND due_at <= ? AND number NOT IN (SELECT value FROM json_each(?))
      ORDER BY number LIMIT 1`;
    const row = this.database.get<Chunk<string>>(sql, job.key, Date.now(), JSON.stringify(skipped));
    return row && { ...row, spec: JSON.parse(row.spec) };
  }

  allEnded(job: Job): boolean {
    return !this.database.get('SELECT 1 FROM chunks WHERE job = ? AND ended = 0', job.key);
  }

  setCrashes(job: Job, chunk: Chunk, crashes: number): void {
    this.database.run('UPDATE chunks SET crashes = ? WHERE job = ? AND number = ?', crashes, job.key, chunk.number);
  }

  retryAt(job: Job, chunk: Chunk, time: number): void {
    const sql = 'UPDATE chunks SET failures = failures + 1, due_at = ? WHERE job = ? AND number = ?';
    this.database.run(sql, time, job.key, chunk.number);
  }

  end(job: Job, chunk: Chunk, failed: number): void {
    this.database.run('UPDATE chunks SET ended = 1 WHERE job = ? AND number = ?', job.key, chunk.number);
    const sql = 'UPDATE jobs SET done = done + ?, failed = failed + ?, updated_at = ? WHERE key = ?';
    this.database.run(sql, chunk.size, failed, Date.now(), job.key);
  }
}
