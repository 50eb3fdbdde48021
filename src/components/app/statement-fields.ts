import type { Statement, StatementReview } from '../../reports/pack/types.js';
import { libraryText } from '../base/notices.js';
import type { MessageKey, Text } from '../text/text.js';
import type { Session } from './session.js';

/** The statement that is being filled in, and what the last review said of each field. */
export class StatementFields {
  constructor(
    readonly text: Text,
    readonly session: Session,
    private readonly review: StatementReview | undefined,
  ) {}

  get statement(): Statement {
    return this.session.project.review.statement;
  }

  change(changes: Partial<Statement>): void {
    this.session.update({ review: { ...this.session.project.review, statement: { ...this.statement, ...changes } } });
  }

  /** Whether the EU needs this field, or one inside it, and it is empty. */
  lacks(path: string): boolean {
    return this.review?.missing.some(({ field }) => field === path || field.startsWith(`${path}.`)) ?? false;
  }

  /** A field's name and label, and why it is refused or that it is needed. */
  about(path: string, label: MessageKey): { name: string; label: string; hint: unknown; invalid: boolean } {
    const refusal = this.review?.refused.find(({ field }) => field === path);
    const needed = this.lacks(path) && this.text.say('statement.needed');
    const hint = refusal ? libraryText(refusal.message.replace(path, 'It')) : needed;
    return { name: path, label: this.text.say(label), hint, invalid: Boolean(refusal) };
  }
}
