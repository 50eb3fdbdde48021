import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

export const gdalInfo = (path) => JSON.parse(execFileSync('gdalinfo', ['-json', path]));

/** Every band's values, as GDAL reads them. A scratch file is left beside `path`. */
export function gdalValues(path, ...flags) {
  const raw = `${path}.raw`;
  execFileSync('gdal_translate', ['-q', '-of', 'ENVI', '-co', 'INTERLEAVE=BSQ', '-ot', 'Float64', ...flags, path, raw]);
  return new Float64Array(new Uint8Array(readFileSync(raw)).buffer);
}

/** What GDAL's validator says of a COG. */
export const cogVerdict = (path) =>
  String(
    execFileSync('/usr/bin/python3', [
      '-m',
      'osgeo_utils.samples.validate_cloud_optimized_geotiff',
      '--full-check=yes',
      path,
    ]),
  );
