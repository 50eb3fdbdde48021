import { PlotproofError } from '../../core/errors.js';
import { pace } from '../../core/run.js';
import { randomId, type Database, type ProjectRecord } from './database.js';
import { emptyProject, FEATURE_LISTS, FILE_LISTS, stateOf, type Project } from './project.js';

/** Few enough features that copying them to or from the store does not hold up the page. */
const PAGE_SIZE = 500;

const partsOf = (id: string): IDBKeyRange => IDBKeyRange.bound([id], [id, []]);
const sameItems = (a: unknown[], b: unknown[]): boolean =>
  a.length === b.length && a.every((item, at) => item === b[at]);

/** The most recently changed first. */
export async function listProjects(database: Database): Promise<ProjectRecord[]> {
  return (await database.getAll('projects')).sort((a, b) => b.modified - a.modified);
}

export async function deleteProject(database: Database, id: string): Promise<void> {
  const transaction = database.transaction(['projects', 'parts'], 'readwrite');
  const deletions = [
    transaction.objectStore('projects').delete(id),
    transaction.objectStore('parts').delete(partsOf(id)),
  ];
  await Promise.all([...deletions, transaction.done]);
}

/**
 * One project's place in the store. A save writes only the files and pages that are new, and then, in one
 * transaction, the record that names them. So whenever a tab is closed or the disk fills, the last save is whole.
 */
export class StoredProject {
  id = randomId();
  private revision?: string;
  /** The parts that are in the store: a file by itself, a page by its first feature. */
  private readonly written = new Map<unknown, { key: string; page?: unknown[] }>();

  constructor(private readonly database: Database) {}

  async load({ id, revision, state, parts }: ProjectRecord): Promise<Project> {
    [this.id, this.revision] = [id, revision];
    const project: Project = { ...emptyProject(), ...state };
    const read = new Map<string, File | unknown[]>();
    for (const list of [...FILE_LISTS, ...FEATURE_LISTS]) {
      const items: unknown[] = [];
      for (const key of parts[list]) {
        const part = read.get(key) ?? (await this.database.get('parts', [id, key]));
        if (!part) throw new PlotproofError('invalid_file', `${state.name}: a part of the saved project is missing`);
        read.set(key, part);
        this.written.set(Array.isArray(part) ? part[0] : part, { key, page: Array.isArray(part) ? part : undefined });
        items.push(...(Array.isArray(part) ? part : [part]));
      }
      Object.assign(project, { [list]: items });
    }
    return project;
  }

  /** If another tab has changed or deleted the project meanwhile, this saves a copy and says so. */
  async save(project: Project): Promise<'saved' | 'copied'> {
    if (await this.write(project)) return 'saved';
    [this.id, this.revision] = [randomId(), undefined];
    this.written.clear();
    await this.write(project);
    return 'copied';
  }

  private async keyOf(part: File | unknown[]): Promise<string> {
    const page = Array.isArray(part) ? part : undefined;
    const known = this.written.get(page ? page[0] : part);
    if (known && sameItems(known.page ?? [], page ?? [])) return known.key;
    await pace();
    const key = randomId();
    await this.database.put('parts', part, [this.id, key]);
    this.written.set(page ? page[0] : part, { key, page });
    return key;
  }

  private async write(project: Project): Promise<boolean> {
    const parts = {} as ProjectRecord['parts'];
    for (const list of FILE_LISTS) {
      parts[list] = [];
      for (const file of project[list]) parts[list].push(await this.keyOf(file));
    }
    for (const list of FEATURE_LISTS) {
      parts[list] = [];
      for (let at = 0; at < project[list].length; at += PAGE_SIZE) {
        parts[list].push(await this.keyOf(project[list].slice(at, at + PAGE_SIZE)));
      }
    }
    const plotCount = project.plots.length;
    return this.commit({
      id: this.id,
      revision: randomId(),
      modified: Date.now(),
      plotCount,
      state: stateOf(project),
      parts,
    });
  }

  private async commit(record: ProjectRecord): Promise<boolean> {
    const transaction = this.database.transaction(['projects', 'parts'], 'readwrite');
    const [projects, parts] = [transaction.objectStore('projects'), transaction.objectStore('parts')];
    const used = new Set(Object.values(record.parts).flat());
    const work = async (): Promise<boolean> => {
      if ((await projects.get(record.id))?.revision !== this.revision) return false;
      const unused = (await parts.getAllKeys(partsOf(record.id))).filter(([, key]) => !used.has(key));
      await Promise.all([projects.put(record), ...unused.map((key) => parts.delete(key))]);
      return true;
    };
    const [committed] = await Promise.all([work(), transaction.done]);
    if (!committed) return false;
    this.revision = record.revision;
    for (const [first, { key }] of this.written) if (!used.has(key)) this.written.delete(first);
    return true;
  }
}
