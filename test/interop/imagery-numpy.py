"""What numpy, GDAL and GEOS make of the Sentinel-2 files. Reads a job as JSON and prints the answer."""
import glob
import json
import sys

import numpy as np
import rasterio
import shapely
from rasterio.transform import from_bounds
from rasterio.vrt import WarpedVRT
from rasterio.enums import Resampling

job = json.load(sys.stdin)


def series(band):
    """The band on every date, oldest first."""
    paths = sorted(glob.glob(f"{job['folder']}/*_{band}.tif"), key=lambda path: path.split("_")[-4])
    return paths, np.array([rasterio.open(path).read(1) for path in paths], dtype=float)


paths, red = series("B04")
nir, scl = series("B08")[1], series("SCL")[1]
valid = (red > 0) & (nir > 0)
ndvi = np.where(valid, (nir - red) / np.maximum(nir + red, 1), 0)
clear = valid & ~np.isin(scl, [0, 1, 3, 8, 9, 10])
transform = rasterio.open(paths[0]).transform


def warped(method):
    grid = job["warp"]
    target = from_bounds(*grid["bbox"], grid["width"], grid["height"])
    options = dict(crs=grid["crs"], transform=target, width=grid["width"], height=grid["height"], dtype="float32")
    with WarpedVRT(rasterio.open(paths[-1]), resampling=Resampling[method], tolerance=1e-9, **options) as vrt:
        return vrt.read(1).ravel().tolist()


def figures(date, weights):
    weights = weights * clear[date]
    values, weights = ndvi[date].astype("float32").astype(float)[weights > 0], weights[weights > 0]
    mean = np.average(values, weights=weights)
    return {
        "min": values.min(),
        "max": values.max(),
        "mean": mean,
        "stDev": np.average((values - mean) ** 2, weights=weights) ** 0.5,
        "count": weights.sum(),
        "percentiles": np.percentile(values, [10, 50, 90], weights=weights, method="inverted_cdf").tolist(),
        "bins": np.histogram(values, bins=7, weights=weights)[0].tolist(),
    }


columns, rows = np.meshgrid(np.arange(200), np.arange(200))
(west, north), (east, south) = transform * (columns, rows), transform * (columns + 1, rows + 1)
cells = shapely.box(west, south, east, north)
cover = shapely.area(shapely.intersection(cells, shapely.geometry.shape(job["polygon"]))) / shapely.area(cells)

json.dump(
    {
        "latest": ndvi[-1].ravel().tolist(),
        "clearMean": (np.where(clear, ndvi, 0).sum(0) / np.maximum(clear.sum(0), 1)).ravel().tolist(),
        "change": (ndvi[-1] - ndvi[1]).ravel().tolist(),
        "warped": {method: warped(method) for method in ["nearest", "bilinear", "cubic"]},
        "pixel": [figures(date, 1.0 * (cover > 0)) for date in range(len(paths))],
        "area": [figures(date, cover) for date in range(len(paths))],
    },
    sys.stdout,
)
