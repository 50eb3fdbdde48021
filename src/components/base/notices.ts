import { html, nothing, type TemplateResult } from 'lit';
import { messageOf, PlotproofError } from '../../core/errors.js';
import type { Progress } from '../../core/run.js';
import type { Text } from '../text/text.js';
import { icon } from './icons.js';

export type Tone = 'error' | 'warning' | 'success' | 'info';

export function notice(tone: Tone, content: unknown, action: unknown = nothing): TemplateResult {
  const picture = tone === 'success' ? 'check' : tone === 'info' ? 'info' : 'warning';
  return html`<div class="notice" part="notice" data-tone=${tone} role=${tone === 'error' ? 'alert' : 'status'}>
    ${icon(picture)}
    <div class="grow">${content}</div>
    ${action}
  </div>`;
}

/** A message of the library. Those are in English whatever the language of the page. */
export function libraryText(message: string): TemplateResult {
  // A flag of the command means nothing in a page, where the advice names the field to use.
  const plain = message
    .replace(/--column latitude=NAME --column longitude=NAME/g, 'the fields for the latitude and longitude columns')
    .replace(/--column geometry=NAME/g, 'the field for the outline column')
    .replace(
      /--(numbered-columns|type) ([a-z]+)/g,
      (_, flag: string, value: string) => `“${flag.replace('-', ' ')}: ${value}”`,
    )
    .replace(/ with --[a-z-]+| \(--[a-z-]+\)|(?<=such as) --[a-z-]+/g, '')
    .replace(/(?<=\s)--([a-z-]+)/g, (_, flag: string) => flag.replaceAll('-', ' '));
  return html`<span lang="en">${plain}</span>`;
}

/** Messages of the library that are long or many, folded under a line of ours. */
export function folded(summary: string, messages: readonly string[], open = false): TemplateResult {
  return html`<details class="folded" ?open=${open}>
    <summary>${summary}</summary>
    ${messages.map((message) => html`<p><small>${libraryText(message)}</small></p>`)}
  </details>`;
}

/** What went wrong, its cause, and what to do. */
export function problem(text: Text, title: string, error: unknown, action?: unknown): TemplateResult {
  const code = error instanceof PlotproofError ? error.code : 'unexpected';
  const content = html`<strong>${title}</strong>
    <p>${libraryText(messageOf(error))}</p>
    <p>${text.say(`advice.${code}`)}</p>`;
  return notice('error', content, action);
}

export function dismissButton(text: Text, dismiss: (event: Event) => void): TemplateResult {
  return html`<button class="button quiet square" aria-label=${text.say('close')} @click=${dismiss}>
    ${icon('close')}
  </button>`;
}

export function progressBar(text: Text, label: string, progress: Progress | null, cancel: () => void): TemplateResult {
  const share = progress && progress.total > 0 ? Math.min(1, progress.done / progress.total) : undefined;
  return html`<div class="row" part="progress">
    <div class="grow">
      <div class="row">
        <strong class="grow" role="status">${label}</strong>
        <span class="muted">${share === undefined ? nothing : text.percent(share, 0)}</span>
      </div>
      <progress aria-label=${label} value=${share ?? nothing}></progress>
    </div>
    <button class="button" @click=${cancel}>${text.say('cancel')}</button>
  </div>`;
}

export function syntheticBadge(text: Text): TemplateResult {
  return html`<span class="badge synthetic" data-tone="warning">${text.say('synthetic')}</span>`;
}
