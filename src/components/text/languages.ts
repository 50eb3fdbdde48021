import { en } from './en.js';

/** Every text of the elements, by key. `{name}` is a placeholder, and `|` parts the singular from the plural. */
export type Messages = Record<keyof typeof en, string>;

const SHIPPED: Record<string, () => Promise<Messages>> = {
  fr: async () => (await import('./fr.js')).fr,
  es: async () => (await import('./es.js')).es,
};

const added = new Map<string, Partial<Messages>>();
const loaded = new Map<string, Messages | undefined>();
const followers = new Set<() => void>();
let observer: MutationObserver | undefined;

export function refreshLanguages(): void {
  for (const refresh of followers) refresh();
}

/** Calls `refresh` whenever some text may have changed. Gives the function that stops it. */
export function followLanguage(refresh: () => void): () => void {
  if (!observer) {
    observer = new MutationObserver(refreshLanguages);
    observer.observe(document.documentElement, { attributeFilter: ['lang'], subtree: true });
  }
  followers.add(refresh);
  return () => followers.delete(refresh);
}

/** Adds a language, or replaces some of the texts of one. Texts that it lacks are shown in English. */
export function addTranslation(language: string, messages: Partial<Messages>): void {
  const tag = language.toLowerCase();
  added.set(tag, { ...added.get(tag), ...messages });
  refreshLanguages();
}

export function knownLanguages(): string[] {
  return [...new Set(['en', ...Object.keys(SHIPPED), ...added.keys()])];
}

/** The nearest `lang`, through shadow roots. */
export function languageOf(element: Element): string {
  const root = element.getRootNode();
  const tag = element.closest('[lang]')?.getAttribute('lang');
  if (!tag) return root instanceof ShadowRoot ? languageOf(root.host) : 'en';
  try {
    return Intl.getCanonicalLocales(tag.replace('_', '-'))[0];
  } catch {
    return 'en';
  }
}

/** The texts of a language. A shipped one is fetched on first use; until then, and if that fails, they are English. */
export function messagesFor(language: string): Messages {
  const tag = language.toLowerCase();
  const [base] = tag.split('-');
  if (Object.hasOwn(SHIPPED, base) && !loaded.has(base)) {
    loaded.set(base, undefined);
    SHIPPED[base]().then(
      (messages) => {
        loaded.set(base, messages);
        refreshLanguages();
      },
      () => loaded.delete(base),
    );
  }
  return { ...en, ...loaded.get(base), ...added.get(base), ...added.get(tag) };
}
