"""Writes synthetic 10 m layers around shed.geojson, and the mask of the cells that they choose in it."""
import json

import numpy as np
import rasterio
from rasterio.features import geometry_mask
from rasterio.transform import from_origin

SIDE = 10_240
CELL = 0.00009
PLACE = from_origin(-6 - CELL * SIDE / 2, 6 + CELL * SIDE / 2, CELL, CELL)
random = np.random.default_rng(1)


def noise(size):
    """Smooth noise around 0, with features so many cells across."""
    coarse = random.standard_normal((SIDE // size + 1, SIDE // size + 1), dtype="float32")
    index, share = np.arange(SIDE) // size, (np.arange(SIDE) % size / size).astype("float32")
    wide = coarse[:, index] * (1 - share) + coarse[:, index + 1] * share
    cells = np.empty((SIDE, SIDE), "float32")
    for row in range(SIDE):
        cells[row] = wide[index[row]] * (1 - share[row]) + wide[index[row] + 1] * share[row]
    return cells


def write(name, cells, nodata=None):
    layout = {"tiled": True, "blockxsize": 512, "blockysize": 512, "compress": "deflate", "zlevel": 1}
    with rasterio.open(name, "w", "GTiff", SIDE, SIDE, 1, "EPSG:4326", PLACE, "uint8", nodata, **layout) as file:
        file.write(cells.astype("uint8"), 1)


# Farms of a few hectares with ragged edges, crowded in some districts and rare in others.
cocoa = np.clip(34 + 20 * noise(16) + 5 * noise(4) + 9 * noise(512), 0, 100).astype("uint8")
trees = noise(128)
lost = noise(8) > 1.5
forest, persistent = trees > 0, (trees > 0.6) & ~lost
write("cocoa.tif", cocoa)
write("forest.tif", forest)
write("persistent.tif", persistent)
write("loss.tif", lost * np.uint8(22))
shed = json.load(open("shed.geojson"))["features"][0]["geometry"]
write("mask.tif", (cocoa > 50) & ~persistent & geometry_mask([shed], (SIDE, SIDE), PLACE, invert=True), nodata=0)
