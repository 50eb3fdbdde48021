import { geoJSONToWkt, wktToGeoJSON } from 'betterknown';
import type { MultiPolygon, Polygon } from 'geojson';
import { PlotproofError } from '../core/errors.js';
import {
  boundsOf,
  epsgOf,
  isPolygonal,
  loadTransform,
  requireEpsg,
  transformPolygons,
  withCrs,
  type Polygonal,
  type Transform,
} from './bbox-polygons.js';
import { BBox } from './bbox.js';
import { boxAround } from './box.js';

function parseWkt(text: string): unknown {
  try {
    return wktToGeoJSON(text);
  } catch {
    return null;
  }
}

/** A polygon or multipolygon in a reference system. */
export class Geometry {
  readonly geometry: Polygon | MultiPolygon;
  /** An EPSG code. */
  readonly crs: number;

  /** From GeoJSON or WKT. */
  constructor(input: Polygon | MultiPolygon | string, crs: string | number) {
    const geometry = typeof input === 'string' ? parseWkt(input) : input;
    if (!isPolygonal(geometry)) {
      const shown = String(JSON.stringify(input)).slice(0, 60);
      throw new PlotproofError('invalid_option', `${shown} is not a polygon or multipolygon in GeoJSON or WKT`);
    }
    this.geometry = transformPolygons(geometry, (x, y) => [x, y]);
    this.crs = requireEpsg(crs);
  }

  /** The system is that of the `crs` member, else `crs`, else WGS84. */
  static fromGeojson(geojson: Polygonal, crs: string | number = 4326): Geometry {
    return new Geometry(geojson, geojson?.crs ? epsgOf(geojson) : crs);
  }

  get bbox(): BBox {
    return new BBox(boundsOf(this.geometry), this.crs);
  }

  /** The geometry with a `crs` member. */
  get geojson(): Polygonal {
    return withCrs(this.geometry, this.crs);
  }

  get wkt(): string {
    return geoJSONToWkt(this.geometry);
  }

  equals(other: Geometry): boolean {
    return this.crs === other.crs && this.wkt === other.wkt;
  }

  /** With x and y switched. */
  reverse(): Geometry {
    return this.apply((x, y) => [y, x]);
  }

  /** With each vertex as `operation` makes it. */
  apply(operation: Transform): Geometry {
    return new Geometry(transformPolygons(this.geometry, operation), this.crs);
  }

  async transform(crs: string | number): Promise<Geometry> {
    return new Geometry(transformPolygons(this.geometry, await loadTransform(this.crs, requireEpsg(crs))), crs);
  }
}

/** Bounding boxes in one reference system. */
export class BBoxCollection implements Iterable<BBox> {
  readonly bboxList: readonly BBox[];
  /** An EPSG code. */
  readonly crs: number;

  constructor(boxes: Iterable<BBox>) {
    this.bboxList = [...boxes];
    if (this.bboxList.length === 0 || !this.bboxList.every((box) => box instanceof BBox)) {
      throw new PlotproofError('invalid_option', 'a BBoxCollection needs a list of at least one BBox');
    }
    this.crs = this.bboxList[0].crs;
    const other = this.bboxList.find(({ crs }) => crs !== this.crs);
    if (other) {
      throw new PlotproofError('invalid_option', `the boxes mix EPSG:${this.crs} and EPSG:${other.crs}`);
    }
  }

  [Symbol.iterator](): Iterator<BBox> {
    return this.bboxList.values();
  }

  get bbox(): BBox {
    return new BBox(boxAround(this.bboxList.flatMap((box) => box.toArray())), this.crs);
  }

  get geometry(): MultiPolygon {
    return { type: 'MultiPolygon', coordinates: this.bboxList.map((box) => box.geometry.coordinates) };
  }

  /** The geometry with a `crs` member. */
  get geojson(): Polygonal {
    return withCrs(this.geometry, this.crs);
  }

  /** With x and y switched. */
  reverse(): BBoxCollection {
    return new BBoxCollection(this.bboxList.map((box) => box.reverse()));
  }

  async transform(crs: string | number): Promise<BBoxCollection> {
    return new BBoxCollection(await Promise.all(this.bboxList.map((box) => box.transform(crs))));
  }
}
