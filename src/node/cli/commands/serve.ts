import { Option, type Command } from 'commander';
import { diskCache } from '../../disk-cache.js';
import type { ServeOptions } from '../../server/options.js';
import { addStackOptions } from '../check-options.js';
import { addEngineOptions, parseNumber } from '../engine-options.js';
import { hubOptions, sentinelHubFlags, type HubFlags } from '../hub-options.js';
import { plotOptions, type PlotFlags } from '../plot-options.js';
import { untilSignal } from '../until-signal.js';

interface Flags
  extends
    Omit<ServeOptions, 'geocoder' | 'routing' | 'cache' | keyof HubFlags>,
    HubFlags,
    Pick<PlotFlags, 'model' | 'modelUrl'> {
  allowHost?: string[];
  allowFolder?: string[];
  jwks?: string;
  jwtIssuer?: string;
  jwtAudience?: string;
  smtp?: string;
  mailFrom?: string;
  geocoder?: string;
  routing?: string;
  cache?: string;
}

const number = (flags: string, description: string): Option => new Option(flags, description).argParser(parseNumber);
const numbers = (flags: string, description: string): Option =>
  new Option(flags, description).argParser((list) => list.split(',').map((item) => parseNumber(item)));
const repeatable = (flags: string, description: string): Option =>
  new Option(flags, `${description}; repeatable`).argParser((value, earlier: string[] = []) => [...earlier, value]);

function optionGroups(): Record<string, Option[]> {
  return {
    'Options:': [
      number('--port <number>', 'the port; 0 for any (default: 8080)'),
      new Option('--host <address>', 'the address to listen on (default: 127.0.0.1)'),
      new Option('--data <folder>', 'the database and uploads (default: plotproof-data)'),
      new Option('--public-url <url>', 'the base of the URLs in webhooks'),
    ],
    'Jobs:': [
      new Option('--queue <url>', 'a redis:// URL, to run chunks in "plotproof worker"').env('PLOTPROOF_QUEUE'),
      number('--chunk-size <plots>', 'plots in a chunk (default: 10000)'),
      numbers('--chunk-retries <seconds>', 'waits before a failed chunk is tried again (default: 5,30)'),
      numbers('--webhook-retries <seconds>', 'the same for webhooks and mail (default: 10,30,60)'),
      number('--keep-days <days>', 'how long an ended job is kept (default: 30)'),
    ],
    'What users may do:': [
      number('--max-upload <megabytes>', 'the largest request (default: 1024)'),
      number('--max-jobs <count>', 'unfinished jobs for each user (default: 100)'),
      number('--rate-limit <count>', 'requests a minute for each user (default: no limit)'),
      new Option('--allow-private-urls', 'let their URLs be HTTP and lead to any address'),
      repeatable('--allow-host <host>', 'the same for one host'),
      repeatable('--allow-folder <folder>', 'let them name files in this folder'),
    ],
    "Sentinel Hub's routes:": sentinelHubFlags(),
    'Other services:': [
      new Option('--jwks <url>', 'also accept JWTs signed by this key set (a URL or a file)'),
      new Option('--jwt-issuer <iss>', 'the issuer that a JWT must name'),
      new Option('--jwt-audience <aud>', 'the audience that a JWT must name'),
      new Option('--smtp <url>', 'an smtp:// or smtps:// URL, to mail statement packs').env('PLOTPROOF_SMTP'),
      new Option('--mail-from <address>', 'the sender of that mail'),
      new Option('--geocoder <url>', 'a Nominatim-compatible service (default: the offline gazetteer)'),
      new Option('--routing <url>', "a Valhalla-compatible service (default: the stack's roads)"),
      new Option('--model <provider:name>', 'a gemini: or openai: model to map columns; key in PLOTPROOF_MODEL_KEY'),
      new Option('--model-url <url>', "the base URL of the model's API"),
    ],
  };
}

function serveOptions(flags: Flags): ServeOptions {
  const { allowHost, allowFolder, jwks, jwtIssuer, jwtAudience, smtp, mailFrom, geocoder, routing, cache, ...rest } =
    flags;
  const wantsJwt = [jwks, jwtIssuer, jwtAudience].some(Boolean);
  return {
    ...rest,
    ...hubOptions(flags),
    allowHosts: allowHost,
    allowFolders: allowFolder,
    jwt: wantsJwt ? { jwks: jwks ?? '', issuer: jwtIssuer ?? '', audience: jwtAudience ?? '' } : undefined,
    mail: smtp ? { url: smtp, from: mailFrom ?? '' } : undefined,
    geocoder: geocoder === undefined ? undefined : { url: geocoder },
    routing: routing === undefined ? undefined : { url: routing },
    cache: cache === undefined ? undefined : diskCache(cache),
    languageModel: plotOptions({ model: flags.model, modelUrl: flags.modelUrl }).languageModel,
  };
}

export function register(program: Command): void {
  const command = program.command('serve').description('Serve the batch API and the application');
  addEngineOptions(addStackOptions(command));
  for (const [heading, options] of Object.entries(optionGroups())) {
    for (const option of options) command.addOption(option.helpGroup(heading));
  }
  command.action(async (flags: Flags) => {
    const { serve } = await import('../../server/serve.js');
    const server = await serve(serveOptions(flags));
    const stopped = untilSignal(server);
    process.stdout.write(`Plotproof is listening on ${server.url}\n`);
    await stopped;
  });
}
