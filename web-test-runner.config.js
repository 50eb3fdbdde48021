import { chromeLauncher } from '@web/test-runner-chrome';
import { chromiumOptions } from './test/support/chromium.js';
import { sendFile } from './test/support/file-server.js';
import { shared } from './test/support/shared.js';

/** Serves files untouched and by range: the build, the fixtures, and the reference data under /shared/. */
function rawFiles(context, next) {
  const path = decodeURIComponent(context.path);
  if (!/^\/(shared|dist|test\/fixtures)\//.test(path) || path.includes('..')) return next();
  context.respond = false;
  sendFile(path.startsWith('/shared/') ? shared(path.slice('/shared/'.length)) : `.${path}`, context.req, context.res);
}

export default {
  files: 'test/browser/**/*.test.js',
  nodeResolve: true,
  hostname: '127.0.0.1',
  concurrency: 1,
  testsFinishTimeout: 300_000,
  browserStartTimeout: 120_000,
  testsStartTimeout: 120_000,
  middleware: [rawFiles],
  browsers: [chromeLauncher({ launchOptions: await chromiumOptions() })],
  testFramework: { config: { timeout: 60_000 } },
};
