"""exactextract on one workload: PLOTS RASTER OUT.csv VECTORS RASTERS STRATEGY.

VECTORS is ogr, or json to parse the file with orjson. RASTERS is rasterio, or numpy to decode the file whole first.
"""
import gc
import os
import sys
from itertools import chain

os.environ.update(GDAL_NUM_THREADS="ALL_CPUS", GDAL_CACHEMAX="1024")
gc.disable()

import geopandas
import numpy
import rasterio
from exactextract import exact_extract
from exactextract.raster import NumPyRasterSource


def read_json(path):
    import orjson
    import shapely

    with open(path, "rb") as file:
        features = orjson.loads(file.read())["features"]
    rings = [feature["geometry"]["coordinates"][0] for feature in features]
    owners = numpy.repeat(numpy.arange(len(rings)), [len(ring) for ring in rings])
    numbers = numpy.fromiter(chain.from_iterable(chain.from_iterable(rings)), "float64")
    polygons = shapely.polygons(shapely.linearrings(numbers.reshape(-1, 2), indices=owners))
    return geopandas.GeoDataFrame([feature["properties"] for feature in features], geometry=polygons, crs=4326)


plots, path, out, vectors, rasters, strategy = sys.argv[1:]
raster = rasterio.open(path)
if rasters == "numpy":
    raster = NumPyRasterSource(raster.read(1), *raster.bounds, nodata=raster.nodata)
frame = read_json(plots) if vectors == "json" else geopandas.read_file(plots)
table = exact_extract(raster, frame, ["count", "sum", "mean"], include_cols=["plotid"], strategy=strategy, output="pandas")
table.to_csv(out, index=False)
