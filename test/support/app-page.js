import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import puppeteer from 'puppeteer-core';
import { chromiumOptions } from './chromium.js';
import { serveFolder } from './file-server.js';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

export async function launchBrowser() {
  return puppeteer.launch({ ...(await chromiumOptions()), protocolTimeout: 600_000 });
}

/** Runs in a page: what a selector finds in any shadow root. `a >>> b` finds b inside the shadow root of a. */
function findAll(selector) {
  const rootsIn = (root) => [
    root,
    ...[...root.querySelectorAll('*')].flatMap(({ shadowRoot }) => (shadowRoot ? rootsIn(shadowRoot) : [])),
  ];
  const search = (hosts, part) =>
    hosts.flatMap((host) => rootsIn(host.shadowRoot ?? host)).flatMap((root) => [...root.querySelectorAll(part)]);
  return selector.split(' >>> ').reduce(search, [document]);
}

/** One message to the page, where Puppeteer's own deep selectors take many. */
const matching = (selector) => `(${findAll})(${JSON.stringify(selector)})`;

/** A page with storage of its own, unless given another's `context`, driven as a user would. `faults` collects its errors and policy violations. */
export async function openPage(browser, downloads, { width = 1440, height = 900, context } = {}) {
  context ??= await browser.createBrowserContext({
    downloadBehavior: { policy: 'allow', downloadPath: downloads },
  });
  const page = await context.newPage();
  await page.setViewport({ width, height });
  page.setDefaultTimeout(90_000);
  const faults = [];
  const requests = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content Security Policy/i.test(message.text()) && faults.push(message.text()));
  page.on('request', (request) => requests.push(request));

  async function until(probe, what) {
    for (const deadline = Date.now() + page.getDefaultTimeout(); Date.now() < deadline;) {
      const found = await probe();
      if (found) return found;
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    throw new Error(`Gave up waiting for ${what}. ${faults.join(' ')}`);
  }
  const has = (selector) => page.evaluate(`${matching(selector)}.length > 0`);
  const find = (selector) =>
    until(async () => (await page.evaluateHandle(`${matching(selector)}[0]`)).asElement(), selector);
  const texts = async (selector) => {
    const found = await page.evaluate(`${matching(selector)}.map((each) => each.innerText)`);
    return found.map((text) => text.replace(/\s+/g, ' ').trim());
  };

  return {
    page,
    context,
    faults,
    requests,
    until,
    find,
    texts,
    has,
    /** Waits until something that the selector finds reads so, and gives its text. */
    sees: (selector, pattern) =>
      until(async () => (await texts(selector)).find((text) => pattern.test(text)), `${pattern} in ${selector}`),
    async click(selector) {
      const element = await find(`${selector}:not(:disabled)`);
      await element.evaluate((found) => found.scrollIntoView({ block: 'center' }));
      await element.click();
    },
    async fill(selector, value) {
      await (
        await find(selector)
      ).evaluate((field, text) => {
        field.value = text;
        for (const type of ['input', 'change']) field.dispatchEvent(new Event(type, { bubbles: true }));
      }, value);
    },
    /** Reloads once the application has saved. */
    async reload() {
      await find('.saved[data-status=saved]');
      await page.reload();
    },
    upload: async (selector, ...paths) => (await find(selector)).uploadFile(...paths),
    /** Clicks, and gives the path of the file that this saves. */
    async download(selector) {
      rmSync(downloads, { recursive: true, force: true });
      mkdirSync(downloads);
      await this.click(selector);
      const saved = () => readdirSync(downloads).find((name) => !/\.crdownload$|^\.org\.chromium/.test(name));
      return join(downloads, await until(saved, 'a download'));
    },
    /** What axe finds that is serious or worse. */
    async accessibilityFaults() {
      if (!(await page.evaluate('"axe" in window'))) await page.evaluate(AXE);
      const { violations } = await page.evaluate('axe.run({ preload: false, resultTypes: ["violations"] })');
      return violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .flatMap(({ id, nodes }) => nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`));
    },
  };
}

/** The policy that the docs give, for a library at `library` and rasters at `rasters`. */
export const policyFor = (library, rasters) =>
  `default-src 'none'; script-src ${library} 'wasm-unsafe-eval'; worker-src blob:; connect-src ${rasters}`;

/**
 * Three origins on loopback: the library, the rasters in `folder`, and a site under a strict policy.
 * `pageUrl(html)` is a page of that site with one script tag and this body.
 */
export async function serveSite(folder, { library = 'dist/browser', intercept } = {}) {
  const scripts = await serveFolder(library);
  const rasters = await serveFolder(folder, { intercept });
  const bodies = [];
  const site = await serveFolder(folder, {
    intercept(request, response) {
      const body = bodies[request.url.slice(1)];
      const headers = {
        'content-type': 'text/html; charset=utf-8',
        'content-security-policy': policyFor(scripts.url, rasters.url),
      };
      const script = `<script type="module" src="${scripts.url}/components.js"></script>`;
      response
        .writeHead(body ? 200 : 404, headers)
        .end(`<!doctype html><html lang="en"><title>Site</title>${script}${body}`);
      return true;
    },
  });
  const servers = [scripts, rasters, site];
  return {
    scripts,
    rasters,
    servers,
    pageUrl: (html) => `${site.url}/${bodies.push(html) - 1}`,
    close: () => Promise.all(servers.map((server) => server.close())),
  };
}
