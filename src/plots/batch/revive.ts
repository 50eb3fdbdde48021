// Plots that were stored with their geometry as JSON text, made ready for an analysis without parsing most of it.
import type { Geometry } from 'geojson';
import type { Shapes } from '../../geo/shapes.js';
import type { Engine } from '../../zonal/engine.js';
import { moving } from '../../zonal/job.js';
import type { Plot } from '../plot.js';
import { ShapedPlot } from './lazy-geometry.js';
import type scan from './scan.job.js';

export type SavedPlot = Omit<Plot, 'geometry'> & { geometry: string };

/** The scanner makes an outline continuous across 180°, and it is then no longer the plot's own geometry. */
function staysOnMap({ xy, rings, parts }: Shapes, part: number): boolean {
  for (let at = 2 * rings[parts[part]]; at < 2 * rings[parts[part + 1]]; at += 2)
    if (Math.abs(xy[at]) > 180) return false;
  return true;
}

/** A worker reads the sound polygons straight into flat arrays. Any other geometry is parsed here. */
export async function revivePlots(engine: Engine, saved: SavedPlot[]): Promise<Plot[]> {
  const scanned = await engine.run<typeof scan>('scan', () => {
    const text = saved.map(({ geometry }) => `{"type":"Feature","geometry":${geometry}}`).join(',');
    const bytes = new TextEncoder().encode(text);
    return moving(bytes, [bytes]);
  });
  return saved.map((plot, index) => {
    if (scanned?.spans.length === 2 * saved.length && !plot.error && !scanned.errors.has(index)) {
      const { shapes } = scanned;
      const part = shapes.plots[index];
      const isOnePolygon = shapes.plots[index + 1] === part + 1 && plot.geometry.includes('"Polygon"');
      if (isOnePolygon && staysOnMap(shapes, part)) return new ShapedPlot(plot.plotid, plot.properties, shapes, part);
    }
    return { ...plot, geometry: JSON.parse(plot.geometry) as Geometry | null };
  });
}
