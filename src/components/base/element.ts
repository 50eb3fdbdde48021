import { LitElement } from 'lit';
import { property } from 'lit/decorators.js';
import type { EventDetails } from '../events.js';
import { followLanguage, languageOf, refreshLanguages } from '../text/languages.js';
import { Text } from '../text/text.js';
import { controls } from './controls.js';
import { surfaces } from './surfaces.js';
import { tokens } from './tokens.js';

export const baseStyles = [tokens, surfaces, controls];

export type Theme = 'light' | 'dark' | 'auto';

/**
 * What every element shares: a theme, a language, and typed events.
 *
 * @attr lang - The language of the text. Default: that of the nearest ancestor that has one.
 * @cssprop --plotproof-font - The font family.
 * @cssprop --plotproof-font-size - The size of text, from which all spacing follows.
 * @cssprop --plotproof-radius - The radius of corners.
 * @cssprop --plotproof-background - Behind the cards.
 * @cssprop --plotproof-surface - Cards, tables and fields.
 * @cssprop --plotproof-text - Text.
 * @cssprop --plotproof-muted - Secondary text.
 * @cssprop --plotproof-border - Lines.
 * @cssprop --plotproof-accent - Main buttons, selection and focus.
 * @cssprop --plotproof-on-accent - Text on main buttons.
 * @cssprop --plotproof-critical - Critical plots, and errors.
 * @cssprop --plotproof-non-critical - Non-critical plots, and warnings.
 * @cssprop --plotproof-clear - Plots with no deforestation.
 * @cssprop --plotproof-unassessed - Plots that could not be assessed.
 * @cssprop --plotproof-forest - Forest on maps.
 * @cssprop --plotproof-loss - Loss on maps and in charts.
 */
export class PlotproofElement extends LitElement {
  /** `auto` follows the device. Default: the `color-scheme` of the page. */
  @property({ reflect: true }) theme?: Theme;

  private stopFollowing?: () => void;
  private words?: Text;

  static override get observedAttributes(): string[] {
    return [...super.observedAttributes, 'lang'];
  }

  override attributeChangedCallback(name: string, old: string | null, value: string | null): void {
    if (name === 'lang') refreshLanguages();
    else super.attributeChangedCallback(name, old, value);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    const refresh = (): void => {
      this.words = undefined;
      this.requestUpdate();
    };
    this.stopFollowing = followLanguage(refresh);
    refresh();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.stopFollowing?.();
  }

  protected get text(): Text {
    return (this.words ??= new Text(languageOf(this)));
  }

  protected emit<Name extends keyof EventDetails>(name: Name, detail: EventDetails[Name]): void {
    this.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true }));
  }
}
