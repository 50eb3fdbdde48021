import { PlotproofError } from '../../core/errors.js';
import { displayUrl, request } from '../../raster/sources/request.js';
import type { LanguageModel, ReadOptions } from '../options.js';
import { isObject, textOf } from '../text/fold.js';
import { tryJson } from '../text/json.js';

interface Provider {
  url: string;
  call(
    model: LanguageModel,
    task: string,
    data: string,
  ): { path: string; headers: Record<string, string>; body: object };
  /** Where the answer's text is in the reply. */
  answer: (string | number)[];
}

const PROVIDERS: Record<LanguageModel['provider'], Provider> = {
  gemini: {
    url: 'https://generativelanguage.googleapis.com/v1beta',
    call: ({ model, apiKey }, task, data) => ({
      path: `/models/${encodeURIComponent(model.replace(/^models\//, ''))}:generateContent`,
      headers: { ...(apiKey && { 'x-goog-api-key': apiKey }) },
      body: {
        systemInstruction: { parts: [{ text: task }] },
        contents: [{ role: 'user', parts: [{ text: data }] }],
        generationConfig: { responseMimeType: 'application/json' },
      },
    }),
    answer: ['candidates', 0, 'content', 'parts', 0, 'text'],
  },
  openai: {
    url: 'https://api.openai.com/v1',
    call: ({ model, apiKey }, task, data) => ({
      path: '/chat/completions',
      headers: { ...(apiKey && { authorization: `Bearer ${apiKey}` }) },
      body: {
        model,
        messages: [
          { role: 'system', content: task },
          { role: 'user', content: data },
        ],
        response_format: { type: 'json_object' },
      },
    }),
    answer: ['choices', 0, 'message', 'content'],
  },
};

const REPLY_BYTES = 2 ** 22;
const PATIENCE_MS = 120_000;

function textAt(value: unknown, path: (string | number)[]): string {
  return textOf(path.reduce((inner, key) => (inner as Record<string | number, unknown> | undefined)?.[key], value));
}

/** Asks the user's language model for a JSON object. Nothing in the answer is to be trusted. */
export async function ask(task: string, data: string, options: ReadOptions): Promise<Record<string, unknown>> {
  const model = options.languageModel as LanguageModel;
  const provider = PROVIDERS[model.provider];
  const { path, headers, body } = provider.call(model, task, data);
  const url = (model.url ?? provider.url).replace(/\/+$/, '') + path;
  const init: RequestInit = {
    method: 'POST',
    headers: { ...headers, 'content-type': 'application/json' },
    body: JSON.stringify(body),
    // The key and the file's contents go to the address that the user named, and nowhere else.
    redirect: 'error',
  };
  const reply = await request(url, init, {
    ...options,
    timeout: options.timeout ?? PATIENCE_MS,
    maxBytes: REPLY_BYTES,
  });
  const envelope = tryJson(new TextDecoder().decode(reply.body));
  const who = `the language model at ${displayUrl(url)}`;
  if (reply.status !== 200) {
    const said = textAt(envelope, ['error', 'message']);
    const reason = (model.apiKey ? said.replaceAll(model.apiKey, '***') : said).slice(0, 200);
    throw new PlotproofError('unreachable', `${who} answered HTTP ${reply.status}${reason && `: ${reason}`}`);
  }
  const text = textAt(envelope, provider.answer);
  // Some models wrap their JSON in a code fence or a sentence.
  const answer = tryJson(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1));
  if (!isObject(answer)) throw new PlotproofError('unreachable', `${who} did not answer with JSON`);
  return answer;
}
