import { html, type ReactiveController, type ReactiveControllerHost, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { ROW_HEIGHT } from './styles.js';

/** Rows beyond each end of the view, so that a scroll shows no gap. */
const SPARE = 10;

/**
 * Keeps only the rows in view in the page. Their height is fixed, so none is measured: a virtualizer that measures them
 * raises ResizeObserver errors on the window of the page that embeds the table.
 */
export class RowWindow implements ReactiveController {
  private first = 0;
  private visible = 0;
  private readonly resizes = new ResizeObserver(() => this.follow());

  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly scroller: () => HTMLElement,
  ) {
    host.addController(this);
  }

  hostConnected(): void {
    void this.host.updateComplete.then(() => this.resizes.observe(this.scroller()));
  }

  hostDisconnected(): void {
    this.resizes.disconnect();
  }

  /** Listens for the scroller's `scroll`. */
  readonly follow = (): void => {
    const { scrollTop, clientHeight } = this.scroller();
    this.first = Math.floor(scrollTop / ROW_HEIGHT);
    this.visible = Math.ceil(clientHeight / ROW_HEIGHT);
    this.host.requestUpdate();
  };

  /** Scrolls as little as it takes to show a row under the header. */
  reveal(position: number): void {
    const scroller = this.scroller();
    const top = position * ROW_HEIGHT;
    scroller.scrollTop = Math.min(top, Math.max(scroller.scrollTop, top + 2 * ROW_HEIGHT - scroller.clientHeight));
    this.follow();
  }

  shows(position: number): boolean {
    return position >= this.first - SPARE && position < this.first + this.visible + SPARE;
  }

  render(count: number, row: (position: number) => TemplateResult): TemplateResult {
    const start = Math.max(0, Math.min(count, this.first) - SPARE);
    const end = Math.min(count, this.first + this.visible + SPARE);
    const positions = Array.from({ length: end - start }, (_, at) => start + at);
    const style = `height: ${count * ROW_HEIGHT}px; padding-top: ${start * ROW_HEIGHT}px`;
    return html`<div role="rowgroup" class="body" .style=${style}>
      ${repeat(positions, (position) => position, row)}
    </div>`;
  }
}
