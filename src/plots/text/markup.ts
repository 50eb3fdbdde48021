import { LIMITS, refuseAbove } from '../limits.js';

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\xa0' };

/** Text with its character references resolved. Entities that a document defines for itself are never expanded. */
export function unescaped(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(
    /&(?:#(x[\da-f]{1,6}|\d{1,7})|(amp|lt|gt|quot|apos|nbsp));/gi,
    (whole, code?: string, name?: string) => {
      const point = Number(`0${code}`);
      return name ? ENTITIES[name.toLowerCase()] : point <= 0x10ffff ? String.fromCodePoint(point) : whole;
    },
  );
}

/** The value of an attribute, with any prefix, in the text of a tag. */
export function attribute(tag: string, name: string): string | undefined {
  for (let at = tag.indexOf(name); at > 0; at = tag.indexOf(name, at + 1)) {
    let start = at + name.length;
    if (tag.charCodeAt(at - 1) > 32 && tag[at - 1] !== ':') continue;
    while (tag[start] === '=' || tag.charCodeAt(start) <= 32) start++;
    if (start === at + name.length || (tag[start] !== '"' && tag[start] !== "'")) continue;
    return unescaped(tag.slice(start + 1, tag.indexOf(tag[start], start + 1)));
  }
  return undefined;
}

export interface XmlListener {
  /** `name` is without its prefix, and `tag` is the whole of it. */
  open(name: string, tag: string): void;
  /** `text` is all the text since the last tag. */
  close(name: string, text: string): void;
}

const TAG = /<(\/?)(?:[\w.-]+:)?([^\s<>/"']+)(?:[\s/](?:[^<>"']|"[^"<]*"|'[^'<]*')*)?>/y;
const ENDINGS = [['<![CDATA[', ']]>'], ['<!--', '-->'], ['<?', '?>'], ['<!', '>']]; // prettier-ignore

/** Reads XML that arrives in chunks, without building a tree: files of plots can be larger than memory. */
export class XmlScanner {
  private rest = '';
  private text = '';

  constructor(
    private readonly name: string,
    private readonly listener: XmlListener,
  ) {}

  push(chunk: string): void {
    const xml = this.rest + chunk;
    let at = 0;
    for (let start = xml.indexOf('<'); start >= 0; start = xml.indexOf('<', at)) {
      const end = this.markup(xml, at, start);
      if (end < 0) break;
      at = end;
    }
    this.rest = xml.slice(at);
    refuseAbove(LIMITS.recordLength, this.rest.length + this.text.length, this.name, 'characters in one XML element');
  }

  /** Handles the text from `from` and the markup at `start`. Gives where that ends, or -1 if it has not arrived whole. */
  private markup(xml: string, from: number, start: number): number {
    if (xml[start + 1] === '!' || xml[start + 1] === '?') {
      const [opening, ending] = ENDINGS.find(([text]) => xml.startsWith(text, start)) as string[];
      const end = xml.indexOf(ending, start + opening.length);
      if (end < 0) return -1;
      this.text += unescaped(xml.slice(from, start)) + (ending === ']]>' ? xml.slice(start + opening.length, end) : '');
      return end + ending.length;
    }
    TAG.lastIndex = start;
    const match = TAG.exec(xml);
    if (!match) {
      if (!xml.includes('<', start + 1)) return -1;
      this.text += unescaped(xml.slice(from, start + 1));
      return start + 1;
    }
    const [tag, closes, name] = match;
    if (closes) this.listener.close(name, this.text + unescaped(xml.slice(from, start)));
    else this.listener.open(name, tag);
    if (!closes && tag[tag.length - 2] === '/') this.listener.close(name, '');
    this.text = '';
    return start + tag.length;
  }
}
