import { memo } from '../../core/collections.js';
import { messagesFor, type Messages } from './languages.js';

export type MessageKey = keyof Messages;

/** Words, numbers and dates in one language. */
export class Text {
  private readonly messages: Messages;
  private readonly plurals: Intl.PluralRules;
  private readonly formats = new Map<string, Intl.NumberFormat>();

  constructor(readonly language: string) {
    this.messages = messagesFor(language);
    this.plurals = new Intl.PluralRules(language);
  }

  /** `count` chooses between singular and plural. */
  say(key: MessageKey, values: Record<string, string | number> = {}): string {
    const [one, other = one] = this.messages[key].split('|');
    const form = typeof values.count === 'number' && this.plurals.select(values.count) !== 'one' ? other : one;
    return form.replace(/\{(\w+)\}/g, (placeholder, name: string) => {
      const value = values[name] ?? placeholder;
      return typeof value === 'number' ? this.number(value) : value;
    });
  }

  /** For keys made from data, which may have no text. */
  lookUp(key: string): string | undefined {
    return Object.hasOwn(this.messages, key) ? this.say(key as MessageKey) : undefined;
  }

  number(value: number, decimals = 0): string {
    return this.format(value, { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  }

  /** Two decimals, but a small amount is never shown as none. */
  amount(value: number | null | undefined, unit = ''): string {
    if (value === null || value === undefined) return '–';
    const small = value !== 0 && Math.abs(value) < 0.01;
    const figure = small ? this.format(value, { maximumSignificantDigits: 1 }) : this.number(value, value ? 2 : 0);
    return unit ? `${figure}\u00a0${unit}` : figure;
  }

  hectares(value: number | null | undefined): string {
    return this.amount(value, 'ha');
  }

  percent(share: number, decimals = 1): string {
    const least = 10 ** -(decimals + 2);
    const figure = this.format(share > 0 ? Math.max(share, least) : 0, {
      style: 'percent',
      maximumFractionDigits: decimals,
    });
    return share > 0 && share < least ? `<\u00a0${figure}` : figure;
  }

  /** A day such as 2021-01-01, or a moment in milliseconds. */
  date(value: string | number): string {
    const style: Intl.DateTimeFormatOptions = typeof value === 'string' ? { timeZone: 'UTC' } : { timeStyle: 'short' };
    return new Date(value).toLocaleString(this.language, { dateStyle: 'medium', ...style });
  }

  country(code: string): string {
    return /^[A-Z]{2}$/.test(code) ? (new Intl.DisplayNames(this.language, { type: 'region' }).of(code) ?? code) : code;
  }

  private format(value: number, options: Intl.NumberFormatOptions): string {
    return memo(this.formats, JSON.stringify(options), () => new Intl.NumberFormat(this.language, options)).format(
      value,
    );
  }
}
