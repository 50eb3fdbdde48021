import { css } from 'lit';

/** The public variables with their defaults, under the private names that the other styles use. */
export const tokens = css`
  :host {
    --_background: var(--plotproof-background, light-dark(#f5f6f3, #101513));
    --_surface: var(--plotproof-surface, light-dark(#ffffff, #19201d));
    --_text: var(--plotproof-text, light-dark(#17211c, #e8eeea));
    --_muted: var(--plotproof-muted, light-dark(#56635c, #a2b0a8));
    --_border: var(--plotproof-border, light-dark(#dde2dc, #2e3934));
    --_accent: var(--plotproof-accent, light-dark(#14603f, #6fd3a0));
    --_on-accent: var(--plotproof-on-accent, light-dark(#ffffff, #07170f));
    --_critical: var(--plotproof-critical, light-dark(#b81d24, #ff8f8a));
    --_non-critical: var(--plotproof-non-critical, light-dark(#8f5400, #f5bd4f));
    --_clear: var(--plotproof-clear, light-dark(#14694f, #66d6ae));
    --_unassessed: var(--plotproof-unassessed, light-dark(#4d55a8, #aab2ff));
    --_forest: var(--plotproof-forest, light-dark(#a5cba0, #27503a));
    --_loss: var(--plotproof-loss, light-dark(#d6409f, #e85cb6));
    --_radius: var(--plotproof-radius, 10px);
    --_land: light-dark(#f1efe6, #222824);
    --_sea: light-dark(#d9e6ec, #111b21);
    --_other-loss: light-dark(#c5b9e8, #5a4f86);
    --_no-data: color-mix(in srgb, var(--_muted) 28%, var(--_land));
    --_tint: color-mix(in srgb, var(--_accent) 9%, var(--_surface));
    --_hover: color-mix(in srgb, var(--_text) 5%, var(--_surface));
    --_field-border: color-mix(in srgb, var(--_muted) 70%, var(--_surface));
    --_shadow: 0 1px 2px rgb(0 0 0 / 6%), 0 4px 16px rgb(0 0 0 / 8%);

    display: block;
    box-sizing: border-box;
    color: var(--_text);
    font-family: var(--plotproof-font, system-ui, -apple-system, 'Segoe UI', 'Noto Sans', sans-serif);
    font-size: var(--plotproof-font-size, 14px);
    line-height: 1.45;
  }
  :host([theme='light']) {
    color-scheme: light;
  }
  :host([theme='dark']) {
    color-scheme: dark;
  }
  :host([theme='auto']) {
    color-scheme: light dark;
  }
  :host([hidden]),
  [hidden] {
    display: none !important;
  }
  [data-tone] {
    --_tone: var(--_muted);
  }
  [data-tone='critical'],
  [data-tone='error'] {
    --_tone: var(--_critical);
  }
  [data-tone='non-critical'],
  [data-tone='warning'] {
    --_tone: var(--_non-critical);
  }
  [data-tone='no deforestation'],
  [data-tone='success'] {
    --_tone: var(--_clear);
  }
  [data-tone='unassessed'] {
    --_tone: var(--_unassessed);
  }
`;
