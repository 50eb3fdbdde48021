import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder of real data and reference cases beside the checkout. Tests that need it are skipped without it. */
const SHARED = fileURLToPath(new URL('../../../shared', import.meta.url));

export const hasShared = existsSync(join(SHARED, 'cases'));
export const shared = (...parts) => join(SHARED, ...parts);
