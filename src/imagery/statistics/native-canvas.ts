import { PlotproofError } from '../../core/errors.js';
import { between, boundsOf, boxPolygon, transformPolygons, type Polygonal } from '../../geo/bbox-polygons.js';
import { clipBox, type Box } from '../../geo/box.js';
import { nearestTurn } from '../../geo/turn.js';
import type { Raster } from '../../raster/raster.js';
import { fileOf } from '../collections/catalog.js';
import { OUTLINE_PIECES } from '../collections/ingest.js';
import type { Renderer, Selection } from '../requests/renderer.js';
import { canvasOf, type Canvas, type Place } from '../sampling/area.js';
import { DATA_MASK } from '../sampling/mosaic.js';

/** In cells: an edge this near to a line of the grid is on it. */
const SLACK = 1e-6;
/** Polygons with more vertices than this have edges too short to bend. */
const FEW_VERTICES = 200;

/** Of the first scene that can be read, the raster of the finest band that the script uses. */
async function finestRaster({ inputs, reader }: Renderer, selection: Selection): Promise<Raster> {
  const faults: unknown[] = [];
  for (const [input, { scenes }] of selection.entries()) {
    const names = inputs[input].recipe.bands.filter((name) => name !== DATA_MASK);
    for (const scene of scenes) {
      try {
        const files =
          names.length > 0 ? names.map((name) => fileOf(scene, name)) : [...scene.files.values()].slice(0, 1);
        const bands = await Promise.all(files.map((file) => reader.open(file)));
        return bands.map(({ raster }) => raster).sort((a, b) => a.grid.dx - b.grid.dx)[0];
      } catch (error) {
        faults.push(error);
      }
    }
  }
  throw faults[0];
}

/** The imagery's own cells under a place, so that none is resampled. */
export async function nativeCanvas(
  renderer: Renderer,
  selection: Selection,
  place: Place,
  maxSize?: number,
): Promise<Canvas> {
  const { name, frame, grid, epsg } = await finestRaster(renderer, selection);

  const project = (shape: Polygonal): Polygonal => {
    if (frame === place.frame) return shape;
    const transform = between(place.frame, frame);
    const pieces = shape.coordinates.flat(shape.type === 'Polygon' ? 1 : 2).length < FEW_VERTICES ? OUTLINE_PIECES : 1;
    const reference = transform(place.box[0], place.box[1])[0];
    const continuous = (x: number, y: number): [number, number] => {
      const [u, v] = transform(x, y);
      if (!Number.isNaN(u)) return [nearestTurn(u, reference, frame.period), v];
      throw new PlotproofError('invalid_option', `the bounds reach outside the reference system of ${name}`);
    };
    return transformPolygons(shape, continuous, pieces);
  };
  const outline = project(boxPolygon(place.box));
  const geometry = place.geometry ? project(place.geometry) : outline;
  const [west, south, east, north] = clipBox(boundsOf(geometry), boundsOf(outline));
  const { left, top, dx, dy } = grid;
  const [column, row] = [Math.floor((west - left) / dx + SLACK), Math.floor((top - north) / dy + SLACK)];
  const width = Math.max(1, Math.ceil((east - left) / dx - SLACK) - column);
  const height = Math.max(1, Math.ceil((top - south) / dy - SLACK) - row);
  const box: Box = [left + column * dx, top - (row + height) * dy, left + (column + width) * dx, top - row * dy];
  return canvasOf(
    { frame, epsg: frame.spec.affine ? null : epsg, box, geometry, bounds: place.bounds },
    width,
    height,
    maxSize,
  );
}
