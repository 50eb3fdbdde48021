import { html, nothing, type TemplateResult } from 'lit';
import { dropListener } from '../base/files.js';
import { icon } from '../base/icons.js';
import { notice } from '../base/notices.js';
import type { ImportChoices, PlotproofEventMap } from '../events.js';
import { PROJECT_EXTENSION } from './projects.js';
import type { View } from './view.js';

interface Openers {
  openSample?: () => void;
  importProject: (file: File) => void;
}

export function plotsStep({ text, session }: View, { openSample, importProject }: Openers): TemplateResult {
  const { inputs, options, repaired, check } = session.project;
  const choose = (detail: ImportChoices): void => {
    const saved = detail.files.find(({ name }) => name.toLowerCase().endsWith(`.${PROJECT_EXTENSION}`));
    if (!saved) return session.choose(detail);
    session.create();
    importProject(saved);
  };
  // A file that just misses the drop zone is meant for it.
  const onDrag = dropListener((files) => choose({ files, options: {}, repaired: [] }));
  const welcome = html`<div class="welcome">
    <h2>${text.say('welcome.title')}</h2>
    <p class="muted">${text.say('welcome.intro')}</p>
  </div>`;
  const promise = (picture: 'file' | 'layers' | 'download', key: 'read' | 'check' | 'files'): TemplateResult =>
    html`<li>
      <h3 class="row">${icon(picture)}${text.say(`welcome.${key}`)}</h3>
      <p class="muted">${text.say(`welcome.${key}-more`)}</p>
    </li>`;
  const promises = html`<ul class="promises">
    ${promise('file', 'read')}${promise('layers', 'check')}${promise('download', 'files')}
  </ul>`;
  return html`<div class="page stack" @dragover=${onDrag} @dragleave=${onDrag} @drop=${onDrag}>
    ${inputs.length === 0 ? welcome : nothing} ${check ? notice('info', text.say('app.forks')) : nothing}
    <plotproof-import
      part="import"
      .files=${inputs}
      .options=${options}
      .repaired=${repaired}
      @plotproof-choose=${({ detail }: PlotproofEventMap['plotproof-choose']) => choose(detail)}
      @plotproof-import=${({ detail }: PlotproofEventMap['plotproof-import']) => session.accept(detail.plots)}
    >
      ${
        openSample
          ? html`<button class="button large" name="sample" @click=${openSample}>${text.say('welcome.sample')}</button>`
          : nothing
      }
    </plotproof-import>
    ${inputs.length === 0 ? promises : nothing}
  </div>`;
}
