import './platform.js';
import type { ServeOptions, Server } from './server/options.js';

export type { LogEntry } from './server/log.js';
export type { ServeOptions, Server } from './server/options.js';
export { verifyWebhook, type VerifyWebhookOptions } from './webhooks/signature.js';

/** Starts the batch service in this process, as `plotproof serve` does. */
export async function serve(options: ServeOptions = {}): Promise<Server> {
  return (await import('./server/serve.js')).serve(options);
}
