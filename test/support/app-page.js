import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import puppeteer from 'puppeteer-core';
import { chromiumOptions } from './chromium.js';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

export async function launchBrowser() {
  return puppeteer.launch({ ...(await chromiumOptions()), protocolTimeout: 600_000 });
}

/** The same selector, in any shadow root. */
const deep = (selector) => `>>> ${selector}`;

/** A page with storage of its own, driven as a user would. `faults` collects its errors and policy violations. */
export async function openPage(browser, downloads, { width = 1440, height = 900 } = {}) {
  const context = await browser.createBrowserContext({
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
  const find = (selector) => until(() => page.$(deep(selector)), selector);
  const texts = (selector) =>
    page.$$eval(deep(selector), (found) => found.map((each) => each.innerText.replace(/\s+/g, ' ').trim()));

  return {
    page,
    context,
    faults,
    requests,
    until,
    find,
    texts,
    has: async (selector) => (await page.$(deep(selector))) !== null,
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
