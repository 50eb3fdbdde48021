import { lookup } from 'node:dns/promises';
import { isIP, type LookupFunction } from 'node:net';
import { Agent, fetch, type RequestInit as AgentRequest } from 'undici';
import { hasCode, PlotproofError } from '../../../core/errors.js';
import type { ServeOptions } from '../options.js';
import { specialRange } from './addresses.js';

export type UrlPolicy = Pick<ServeOptions, 'allowPrivateUrls' | 'allowHosts' | 'resolveHost'>;

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
/** The others would turn a POST into a GET, and its 200 would pass for a delivery. */
const REDIRECTS_KEEPING_BODY = [307, 308];

async function systemResolver(host: string): Promise<string[]> {
  return (await lookup(host, { all: true })).map(({ address }) => address);
}

function bareHost(host: string): string {
  return host.toLowerCase().replace(/^\[|\]$|\.$/g, '');
}

function refuse(message: string): never {
  throw new PlotproofError('invalid_option', message);
}

/** The only way in which the server reaches a URL that a user supplied. */
export class UrlGuard {
  private readonly agent: Agent;

  constructor(private readonly policy: UrlPolicy) {
    // The socket connects to the very addresses that were checked, so a name cannot change its answer in between.
    const checkedLookup: LookupFunction = (host, { all }, done) => {
      this.addressesOf(host).then(
        (addresses) => {
          const answers = addresses.map((address) => ({ address, family: isIP(address) }));
          if (all) done(null, answers);
          else done(null, answers[0].address, answers[0].family);
        },
        (error: Error) => done(error, ''),
      );
    };
    this.agent = new Agent({ connect: { lookup: checkedLookup } });
  }

  private isAllowed(host: string): boolean {
    const { allowPrivateUrls = false, allowHosts = [] } = this.policy;
    return allowPrivateUrls || allowHosts.some((allowed) => bareHost(allowed) === bareHost(host));
  }

  private refuseSpecial(host: string, addresses: string[]): void {
    const range = this.isAllowed(host) ? undefined : addresses.map(specialRange).find(Boolean);
    if (range) refuse(`${host} is not a public address (${range}); the operator can allow it with --allow-host`);
  }

  private async addressesOf(host: string): Promise<string[]> {
    const addresses = await (this.policy.resolveHost ?? systemResolver)(host);
    if (addresses.length === 0) throw new Error(`${host} has no address`);
    this.refuseSpecial(host, addresses);
    return addresses;
  }

  /** All that can be told without a resolver. A socket asks none about a literal address. */
  private parse(text: string, base?: URL): URL {
    if (!URL.canParse(text, base?.href)) refuse('the URL is malformed; expected one like https://example.com/path');
    const url = new URL(text, base);
    const host = bareHost(url.hostname);
    if (url.protocol !== 'https:' && !(url.protocol === 'http:' && this.isAllowed(host))) {
      refuse(`the URL must be HTTPS, not ${url.protocol.slice(0, -1)}`);
    }
    if (url.username || url.password) refuse('the URL must not hold a user name or password');
    if (isIP(host)) this.refuseSpecial(host, [host]);
    return url;
  }

  /** Refuses early what `fetch` would refuse. A name that does not resolve yet passes. */
  async check(text: string): Promise<void> {
    const host = bareHost(this.parse(text).hostname);
    if (isIP(host) || this.isAllowed(host)) return;
    await this.addressesOf(host).catch((error: unknown) => {
      if (hasCode(error, 'invalid_option')) throw error;
    });
  }

  /** Like the global `fetch`, with every hop checked. It fits the library's `fetch` option. */
  readonly fetch = async (text: string, init: RequestInit = {}): Promise<Response> => {
    const followed = /^(GET|HEAD)$/i.test(init.method ?? 'GET') ? REDIRECTS : REDIRECTS_KEEPING_BODY;
    const headers = new Headers(init.headers);
    let url = this.parse(text);
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const response = await this.send(url, { ...init, headers: [...headers] });
      const location = response.headers.get('location');
      if (location === null || !followed.includes(response.status)) return response;
      await response.body?.cancel();
      const next = this.parse(location, url);
      if (next.origin !== url.origin) for (const name of ['authorization', 'cookie']) headers.delete(name);
      url = next;
    }
    return refuse(`the URL redirects more than ${MAX_REDIRECTS} times`);
  };

  private async send(url: URL, init: RequestInit): Promise<Response> {
    try {
      const request: AgentRequest = { ...(init as AgentRequest), redirect: 'manual', dispatcher: this.agent };
      return (await fetch(url, request)) as unknown as Response;
    } catch (error) {
      throw error instanceof TypeError && error.cause instanceof PlotproofError ? error.cause : error;
    }
  }

  close(): Promise<void> {
    return this.agent.destroy();
  }
}
