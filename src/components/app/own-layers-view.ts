import { html, nothing, type TemplateResult } from 'lit';
import { displayUrl } from '../../raster/sources/request.js';
import { selectField, textField } from '../base/fields.js';
import { dropListener, filePicker } from '../base/files.js';
import { icon } from '../base/icons.js';
import { commodityChoices } from '../import/options.js';
import type { OwnLayer } from '../store/project.js';
import { guessLayer, kindOf, LAYER_KINDS, missingFiles, ownStack, readStack } from './own-layers.js';
import type { View } from './view.js';

/** What the user must still do before their own maps can be used, if anything. */
export function ownLayersGap({ text, session }: View): string | undefined {
  const { settings, rasters } = session.project;
  const stack = ownStack(settings);
  const missing = missingFiles(stack, rasters);
  if (missing.length > 0) return text.say('own.missing', { files: missing.join(', ') });
  if (settings.ownStack) return undefined;
  if (settings.own.some((layer) => !kindOf(layer) || (kindOf(layer)?.dated && !layer.date)))
    return text.say('own.describe');
  return ['forest', 'loss'].every((role) => stack.layers.some((layer) => layer.role === role))
    ? undefined
    : text.say('own.need');
}

function addLayers({ session }: View, sources: string[]): void {
  const { own } = session.project.settings;
  const fresh = sources.filter((source) => !own.some((layer) => layer.source === source));
  session.configure({ own: [...own, ...fresh.map(guessLayer)] });
}

function addFiles(view: View, files: File[]): void {
  const { session, chore } = view;
  const stackFile = files.find(({ name }) => /\.json$/i.test(name));
  const added = files.filter((file) => file !== stackFile);
  const kept = session.project.rasters.filter(({ name }) => !added.some((file) => file.name === name));
  session.update({ rasters: [...kept, ...added] });
  addLayers(
    view,
    added.map(({ name }) => name),
  );
  if (stackFile)
    void chore.start(async ({ signal }) => session.configure({ ownStack: await readStack(stackFile, signal) }));
}

function layerRow({ text, session }: View, layer: OwnLayer): TemplateResult {
  const { settings, rasters } = session.project;
  const change = (changes: Partial<OwnLayer>): void =>
    session.configure({ own: settings.own.map((each) => (each === layer ? { ...layer, ...changes } : each)) });
  const remove = (): void => {
    session.update({ rasters: rasters.filter(({ name }) => name !== layer.source) });
    session.configure({ own: settings.own.filter((each) => each !== layer) });
  };
  const kinds = Object.keys(LAYER_KINDS) as (keyof typeof LAYER_KINDS)[];
  const meaning = html`<div class="fields wide">
    ${selectField<string>({
      name: 'kind',
      label: text.say('own.kind'),
      value: layer.kind,
      choices: [['', '…'], ...kinds.map((kind) => [kind, text.say(`kind.${kind}`)] as const)],
      change: (kind) => change({ kind }),
    })}
    ${
      kindOf(layer)?.dated
        ? textField({
            name: 'date',
            type: 'date',
            label: text.say('own.date'),
            value: layer.date,
            change: (date) => change({ date }),
          })
        : nothing
    }
    ${
      layer.kind === 'commodity'
        ? selectField({
            name: 'commodity',
            label: text.say('option.commodityType'),
            value: layer.commodity ?? 'cocoa',
            choices: commodityChoices(text),
            change: (commodity) => change({ commodity }),
          })
        : nothing
    }
  </div>`;
  const name = rasters.some((file) => file.name === layer.source) ? layer.source : displayUrl(layer.source);
  return html`<li class="stack tight">
    <div class="row">
      ${icon('layers')}<strong class="grow">${name}</strong>
      <button class="button quiet square" aria-label=${text.say('remove', { name })} @click=${remove}>
        ${icon('remove')}
      </button>
    </div>
    ${settings.ownStack ? nothing : meaning}
  </li>`;
}

export function ownLayersView(view: View): TemplateResult {
  const { text, session } = view;
  const { own, ownStack: stack } = session.project.settings;
  const pick = (files: File[]): void => addFiles(view, files);
  const onDrag = dropListener(pick);
  const addUrl = (event: SubmitEvent): void => {
    event.preventDefault();
    const form = event.target as HTMLFormElement;
    addLayers(view, [new FormData(form).get('url') as string]);
    form.reset();
  };
  const stackRow = html`<li class="row">
    ${icon('file')}<strong class="grow">${text.say('own.stack', { count: stack?.layers.length ?? 0 })}</strong>
    <button
      class="button quiet square"
      aria-label=${text.say('remove', { name: 'stack.json' })}
      @click=${() => session.configure({ ownStack: null })}
    >
      ${icon('remove')}
    </button>
  </li>`;
  return html`<div class="own stack" @dragover=${onDrag} @dragleave=${onDrag} @drop=${onDrag}>
    <ul class="list" ?hidden=${!stack && own.length === 0}>
      ${stack ? stackRow : nothing}${own.map((layer) => layerRow(view, layer))}
    </ul>
    <div class="row">
      ${filePicker({ label: html`${icon('upload')}${text.say('own.add')}`, multiple: true, pick })}
      <form class="row grow" @submit=${addUrl}>
        <input
          class="grow"
          name="url"
          type="url"
          pattern="https?://.+"
          required
          placeholder=${text.say('own.url')}
          aria-label=${text.say('own.url')}
        />
        <button class="button">${text.say('own.add-url')}</button>
      </form>
    </div>
    <small>${text.say('own.hint')}</small>
  </div>`;
}
