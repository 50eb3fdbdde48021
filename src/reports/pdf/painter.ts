import type { Box } from '../../geo/box.js';
import { layerRenderer, type Rendered } from '../../screening/render.js';
import type { CheckRun } from '../../screening/result.js';
import { Engine } from '../../zonal/engine.js';
import type { PackOptions } from '../pack/types.js';

export type Painter = (bounds: Box, width: number, height: number) => Promise<Rendered>;

/** Pictures of the run's layers, which stay open from one to the next. */
export function openPainter(run: CheckRun, options: PackOptions): { paint: Painter; close(): Promise<void> } {
  const engine = new Engine(options);
  let renderer: ReturnType<typeof layerRenderer> | undefined;
  return {
    async paint(bounds, width, height) {
      renderer ??= layerRenderer(engine, {
        ...options,
        layers: options.layers ?? run.stack,
        from: run.from,
        to: run.to,
      });
      return (await renderer)({ bounds, width, height });
    },
    close: () => engine.close(),
  };
}
