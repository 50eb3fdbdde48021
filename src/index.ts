export type { ByteSource, FileInput } from './core/byte-source.js';
export { PlotproofError, type ErrorCode } from './core/errors.js';
export type { Progress, RunOptions } from './core/run.js';
export * from './plots/public.js';
export * from './screening/public.js';
export * from './screening/analyses/public.js';
export * from './imagery/public.js';
export * from './reports/public.js';
