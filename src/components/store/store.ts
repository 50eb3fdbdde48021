import { messageOf } from '../../core/errors.js';
import { BlockCache } from './block-cache.js';
import { openDatabase, type Database, type ProjectRecord } from './database.js';
import type { Project } from './project.js';
import { deleteProject, listProjects, StoredProject } from './stored-project.js';

/** `unsaved`: the store is full or forbidden. `copied`: another tab changed the project, so this one went on in a copy. */
export type StoreWarning = { kind: 'unsaved'; cause: string } | { kind: 'copied' };

/** The application's projects and raster cache. A store that does not work gives a warning and stops nothing. */
export class Store {
  cache?: BlockCache;
  warning: StoreWarning | null = null;
  private database?: Database;
  private current?: StoredProject;
  /** The latest state of each project that is waiting to be written. */
  private readonly waiting = new Map<StoredProject, Project>();
  private writing?: Promise<void>;

  constructor(private readonly onChange: () => void) {}

  get status(): 'saving' | 'saved' | 'unsaved' {
    if (!this.database || this.warning?.kind === 'unsaved') return 'unsaved';
    return this.writing ? 'saving' : 'saved';
  }

  get currentId(): string | undefined {
    return this.current?.id;
  }

  async open(name: string, cacheBytes: () => number): Promise<void> {
    try {
      this.database = await openDatabase(name);
      this.cache = new BlockCache(this.database, cacheBytes);
    } catch (error) {
      this.warning = { kind: 'unsaved', cause: messageOf(error) };
    }
  }

  async list(): Promise<ProjectRecord[]> {
    await this.writing;
    return this.database ? listProjects(this.database) : [];
  }

  async load(record: ProjectRecord): Promise<Project> {
    const stored = new StoredProject(this.database as Database);
    const project = await stored.load(record);
    this.current = stored;
    return project;
  }

  /** The next save starts a new project. */
  detach(): void {
    this.current = undefined;
  }

  async delete(id: string): Promise<void> {
    await this.writing;
    if (this.database) await deleteProject(this.database, id);
  }

  save(project: Project): void {
    if (!this.database) return;
    this.waiting.set((this.current ??= new StoredProject(this.database)), project);
    this.writing ??= this.writeAll();
  }

  private async writeAll(): Promise<void> {
    for (const [stored, project] of this.waiting) {
      this.waiting.delete(stored);
      try {
        if ((await stored.save(project)) === 'copied') this.warning = { kind: 'copied' };
        else if (this.warning?.kind === 'unsaved') this.warning = null;
      } catch (error) {
        // A full store's error has a name and often no message.
        this.warning = { kind: 'unsaved', cause: messageOf(error) || (error as Error).name };
      }
    }
    this.writing = undefined;
    this.onChange();
  }
}
