import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const INSTALLED = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

const args = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  // No test may leave this machine.
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

/** Puppeteer's launch options: CHROME_PATH, else a system Chromium, else (or with CHROME_PATH=npm) the one from npm. */
export async function chromiumOptions() {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const chosen = process.env.CHROME_PATH ?? [...onPath, ...INSTALLED].find(existsSync);
  if (chosen && chosen !== 'npm') return { executablePath: chosen, headless: true, args };

  const { default: chromium } = await import('@sparticuz/chromium');
  const { inflate } = await import(pathToFileURL('node_modules/@sparticuz/chromium/build/esm/lambdafs.js').href);
  // The package carries the libraries that a bare machine lacks, but unpacks them only on AWS Lambda.
  await inflate(resolve('node_modules/@sparticuz/chromium/bin/al2023.tar.br'));
  const libraries = [process.env.LD_LIBRARY_PATH, join(tmpdir(), 'al2023', 'lib')].filter(Boolean).join(delimiter);
  const executablePath = await chromium.executablePath();
  return { executablePath, headless: 'shell', args, env: { ...process.env, LD_LIBRARY_PATH: libraries } };
}
