import { html, nothing, type ReactiveControllerHost, type TemplateResult } from 'lit';
import type { Text } from '../text/text.js';

/** Shows long lists a part at a time, with a button for more. */
export class Pages {
  private readonly shown = new Map<string, number>();

  constructor(private readonly host: ReactiveControllerHost) {}

  list<Item>(
    text: Text,
    name: string,
    items: readonly Item[],
    first: number,
    row: (item: Item) => unknown,
  ): TemplateResult {
    const shown = this.shown.get(name) ?? first;
    const more = (): void => {
      this.shown.set(name, shown + 50);
      this.host.requestUpdate();
    };
    const button = html`<div>
      <button class="button quiet" @click=${more}>${text.say('more', { count: items.length - shown })}</button>
    </div>`;
    return html`<ul class="list">
        ${items.slice(0, shown).map((item) => html`<li>${row(item)}</li>`)}
      </ul>
      ${items.length > shown ? button : nothing}`;
  }
}
