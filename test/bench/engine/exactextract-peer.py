"""exactextract on one workload: PLOTS RASTER OUT.csv READER STRATEGY. READER is rasterio, or numpy to decode it whole first."""
import os
import sys

os.environ.update(GDAL_NUM_THREADS="ALL_CPUS", GDAL_CACHEMAX="1024")

import pyogrio
import rasterio
from exactextract import exact_extract
from exactextract.raster import NumPyRasterSource

plots, path, out, reader, strategy = sys.argv[1:]
raster = rasterio.open(path)
if reader == "numpy":
    raster = NumPyRasterSource(raster.read(1), *raster.bounds, nodata=raster.nodata)
frame = pyogrio.read_dataframe(plots)
frame.crs = None
table = exact_extract(raster, frame, ["count", "sum", "mean"], include_cols=["plotid"], strategy=strategy, output="pandas")
table.to_csv(out, index=False)
