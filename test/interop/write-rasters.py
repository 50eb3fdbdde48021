"""Writes rasters in many layouts and reference systems, and prints what exactextract finds under a plot on each."""
import json
import sys

import numpy as np
import rasterio
from exactextract import exact_extract
from exactextract.raster import NumPyRasterSource
from rasterio.transform import from_origin
from rasterio.warp import transform

SIZE = 90
TILED = dict(tiled=True, blockxsize=32, blockysize=48)
LAYOUTS = [
    ("uint16", dict(compress="zstd", predictor=2, **TILED)),
    ("float64", dict(compress="zstd", predictor=3)),
    ("float32", dict(compress="lzw", predictor=3, endianness="big", count=3, interleave="pixel")),
    ("int16", dict(compress="deflate", predictor=2, count=3, interleave="pixel", **TILED)),
    ("int32", dict(compress="packbits", count=3, interleave="band")),
    ("uint8", dict(compress="lerc", **TILED)),
    ("float32", dict(compress="lerc_zstd", blockysize=16)),
    ("float32", dict(compress="lerc_deflate", count=3, interleave="pixel", **TILED)),
    ("uint8", dict(nbits=1, compress="deflate")),
    ("uint8", dict(nbits=4, **TILED)),
    ("uint16", dict(nbits=12, compress="lzw")),
    ("float32", dict(nbits=16, compress="deflate")),
]
SYSTEMS = [
    ("EPSG:3857", -60, -3),
    ("EPSG:5880", -48, -15),
    ("EPSG:3035", 14, 48),
    ("EPSG:6933", 102, 1),
    ("EPSG:32760", 179.9999, -17),
    ("+proj=sinu +R=6371007.181", 20, 2),
    ("+proj=aea +lat_0=-12 +lon_0=-54 +lat_1=-2 +lat_2=-22 +x_0=5000000 +y_0=10000000 +ellps=GRS80", -50, -8),
]
CORNERS = [(3.3, 7.7), (80.1, 2.9), (88.6, 85.2), (40.5, 50.5), (9.9, 88.1), (3.3, 7.7)]


def case(index, dtype, options, crs, lon, lat):
    rng = np.random.default_rng(index)
    options = {"count": 1, **options}
    values = rng.integers(0, 2 ** min(7, options.get("nbits", 7)), (options["count"], SIZE, SIZE)).astype(dtype)
    if dtype.startswith("float"):
        values = np.where(rng.random(values.shape) < 0.1, np.nan, values / 4).astype(dtype)
    cell = 0.0003 if crs == "EPSG:4326" else 30
    (x,), (y,) = transform("EPSG:4326", crs, [lon], [lat])
    left, top = x - 40 * cell, y
    file = f"{index}.tif"
    with rasterio.open(f"{sys.argv[1]}/{file}", "w", driver="GTiff", width=SIZE, height=SIZE, dtype=dtype, crs=crs,
                       transform=from_origin(left, top, cell, cell), **options) as raster:
        raster.write(values)
    ring = [(left + column * cell, top - row * cell) for column, row in CORNERS]
    source = NumPyRasterSource(values[-1].astype("float64"), left, top - SIZE * cell, left + SIZE * cell, top)
    feature = {"type": "Feature", "properties": {}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    expected = exact_extract(source, feature, ["count", "sum", "mean", "min", "max", "stdev"])[0]["properties"]
    plot = {"type": "Polygon", "coordinates": [list(zip(*transform(crs, "EPSG:4326", *zip(*ring))))]}
    return dict(name=f"{dtype} {options} {crs}", file=file, band=options["count"], plot=plot, expected=expected)


cases = [(*layout, "EPSG:4326", -5, 6) for layout in LAYOUTS] + [("uint8", {}, *system) for system in SYSTEMS]
print(json.dumps([case(index, *each) for index, each in enumerate(cases)]))
