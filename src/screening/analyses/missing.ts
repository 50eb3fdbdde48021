import type { Layer } from '../stack/types.js';

/** Stands in for a figure that cannot be given. */
export class Missing {
  /** One sentence. */
  readonly reason: string;
  /** The layer that could not be read, if that is the cause. */
  readonly unread?: string;

  constructor(reason: string, unread?: string) {
    this.reason = reason;
    this.unread = unread;
  }

  static layer(role: string): Missing {
    return new Missing(`The stack has no ${role} layer.`);
  }

  static unread({ id }: Layer, cause: string): Missing {
    return new Missing(`The layer ${id} could not be read: ${cause}`, id);
  }
}

export type Maybe<Value> = Value | Missing;
/** A result's properties before their reasons are set apart. */
export type Figures<Properties> = { [Name in keyof Properties]: Maybe<NonNullable<Properties[Name]>> };

/** Works a figure out from another, unless that one is missing. */
export function derive<From, To>(from: Maybe<From>, work: (from: From) => Maybe<To>): Maybe<To> {
  return from instanceof Missing ? from : work(from);
}
