import { html, nothing, type TemplateResult } from 'lit';
import { optionList, valueOf } from '../base/fields.js';
import { icon } from '../base/icons.js';
import { STEPS } from '../store/project.js';
import { knownLanguages } from '../text/languages.js';
import type { Preferences } from './preferences.js';
import type { View } from './view.js';

export interface HeaderActions {
  showProjects: () => void;
  prefer: (preferences: Preferences) => void;
  toggleTheme: () => void;
}

function nativeName(language: string): string {
  const name = new Intl.DisplayNames(language, { type: 'language' }).of(language) ?? language;
  return name[0].toLocaleUpperCase(language) + name.slice(1);
}

let languageChoices: [string, string][] = [];

function languageMenu({ text }: View, { prefer }: HeaderActions): TemplateResult {
  const languages = knownLanguages();
  if (languages.length !== languageChoices.length) languageChoices = languages.map((tag) => [tag, nativeName(tag)]);
  const tag = text.language.toLowerCase();
  const current = [tag, tag.split('-')[0]].find((each) => languages.includes(each)) ?? 'en';
  return html`<select
    name="language"
    aria-label=${text.say('app.language')}
    @change=${(event: Event) => prefer({ lang: valueOf(event) })}
  >
    ${optionList(languageChoices, current)}
  </select>`;
}

function steps({ text, session }: View): TemplateResult {
  return html`<nav part="steps" aria-label=${text.say('app.steps')}>
    <ol>
      ${STEPS.map(
        (step, at) =>
          html`<li>
            <button
              value=${step}
              aria-current=${step === session.project.step ? 'step' : nothing}
              ?disabled=${!session.canReach(step)}
              @click=${() => step !== session.project.step && session.update({ step })}
            >
              <span class="number">${at + 1}</span><span class="label">${text.say(`step.${step}`)}</span>
            </button>
          </li>`,
      )}
    </ol>
  </nav>`;
}

export function header(view: View, actions: HeaderActions): TemplateResult {
  const { text, session } = view;
  const { name, inputs } = session.project;
  const { status } = session.store;
  const project = html`<input
      name="name"
      aria-label=${text.say('app.name')}
      placeholder=${text.say('app.untitled')}
      .value=${name}
      @change=${(event: Event) => session.update({ name: valueOf(event).trim() })}
    />
    <small class="saved" data-status=${status}>${text.say(`app.${status}`)}</small>`;
  const tool = (
    key: 'new' | 'projects' | 'theme',
    picture: 'plus' | 'folder' | 'contrast',
    act: () => void,
  ): TemplateResult =>
    html`<button class="button quiet tool" name=${key} title=${text.say(`app.${key}`)} @click=${act}>
      ${icon(picture)}<span class=${key === 'theme' ? 'unseen' : 'label'}>${text.say(`app.${key}`)}</span>
    </button>`;
  return html`<header part="header">
    <div class="identity">
      <slot name="brand"
        ><h1>${icon('logo')}<span class="label">Plotproof</span></h1></slot
      >
      ${inputs.length > 0 ? project : nothing}
    </div>
    ${steps(view)}
    <div class="tools">
      ${tool('new', 'plus', () => session.create())} ${tool('projects', 'folder', actions.showProjects)}
      ${languageMenu(view, actions)} ${tool('theme', 'contrast', actions.toggleTheme)}
    </div>
  </header>`;
}
