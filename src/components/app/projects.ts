import { html, nothing, type ReactiveControllerHost, type TemplateResult } from 'lit';
import { createRef, ref } from 'lit/directives/ref.js';
import { download, filePicker } from '../base/files.js';
import { icon } from '../base/icons.js';
import { dismissButton, syntheticBadge } from '../base/notices.js';
import { exportName } from '../results/export.js';
import type { ProjectRecord } from '../store/database.js';
import type { View } from './view.js';

export const PROJECT_EXTENSION = 'plotproof';

/** The dialog of saved projects. */
export class Projects {
  private readonly dialog = createRef<HTMLDialogElement>();
  private records: ProjectRecord[] = [];
  private cacheBytes = 0;
  /** The project whose deletion is waiting to be confirmed. */
  private doomed?: string;

  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly actions: {
      open: (record: ProjectRecord) => void;
      importFile: (file: File) => void;
      exportFile: () => Promise<Blob>;
    },
  ) {}

  async show(view: View): Promise<void> {
    this.dialog.value?.showModal();
    await this.refresh(view);
  }

  private readonly close = (): void => this.dialog.value?.close();

  /** Does something to the store, if given, and lists it again. */
  private async refresh({ session: { store }, chore }: View, change?: () => Promise<void> | undefined): Promise<void> {
    this.doomed = undefined;
    await chore.start(async () => {
      await change?.();
      this.records = await store.list();
      this.cacheBytes = (await store.cache?.size()) ?? 0;
    });
    if (chore.error) this.close();
  }

  private renderRecord(view: View, record: ProjectRecord): TemplateResult {
    const { text, session } = view;
    const { id, state, plotCount, modified } = record;
    const name = state.name || text.say('app.untitled');
    const isOpen = id === session.store.currentId;
    const open = (): void => {
      this.close();
      if (!isOpen) this.actions.open(record);
    };
    const doom = (): void => {
      this.doomed = id;
      this.host.requestUpdate();
    };
    const remove = (): Promise<void> =>
      this.refresh(view, () => {
        if (isOpen) session.create();
        return session.store.delete(id);
      });
    const doomed = this.doomed === id;
    return html`<li class="row">
      <div class="grow">
        <button class="link" @click=${open}><bdi>${name}</bdi></button>
        ${isOpen ? html`<span class="badge" data-tone="success">${text.say('projects.current')}</span>` : nothing}
        ${state.check?.run?.stack.synthetic ? syntheticBadge(text) : nothing}
        <p><small>${text.say('plots', { count: plotCount })} · ${text.date(modified)}</small></p>
      </div>
      <button
        class=${doomed ? 'button danger' : 'button quiet square'}
        name="delete"
        aria-label=${doomed ? nothing : text.say('remove', { name })}
        @click=${doomed ? remove : doom}
      >
        ${doomed ? text.say('projects.delete') : icon('remove')}
      </button>
    </li>`;
  }

  render(view: View): TemplateResult {
    const { text, session, chore } = view;
    const { name, check, inputs } = session.project;
    const exportFile = (): void => {
      this.close();
      const fileName = exportName(text, name, check?.run ?? undefined);
      void chore.start(async () => download(await this.actions.exportFile(), fileName, PROJECT_EXTENSION));
    };
    const pick = ([file]: File[]): void => {
      this.close();
      this.actions.importFile(file);
    };
    return html`<dialog ${ref(this.dialog)} aria-labelledby="projects">
      <div class="card">
        <div class="row">
          <h2 class="grow" id="projects">${text.say('projects.title')}</h2>
          ${dismissButton(text, this.close)}
        </div>
        <p class="muted">${text.say('projects.intro')}</p>
        <ul class="list">
          ${this.records.map((record) => this.renderRecord(view, record))}
        </ul>
        <div class="row">
          <button class="button" name="export" ?disabled=${inputs.length === 0} @click=${exportFile}>
            ${icon('download')}${text.say('projects.export')}
          </button>
          ${filePicker({
            label: html`${icon('upload')}${text.say('projects.import')}`,
            accept: `.${PROJECT_EXTENSION}`,
            pick,
          })}
        </div>
        <div class="row" ?hidden=${this.cacheBytes === 0}>
          <small class="grow">${text.say('projects.cache', { size: text.amount(this.cacheBytes / 1e6, 'MB') })}</small>
          <button class="button quiet" @click=${() => this.refresh(view, () => session.store.cache?.clear())}>
            ${text.say('projects.clear')}
          </button>
        </div>
      </div>
    </dialog>`;
  }
}
