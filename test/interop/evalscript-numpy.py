"""Reads real Sentinel-2 scenes, and prints them as JSON with what the scripts in evalscript.test.ts should give."""

import base64
import json
import sys
from pathlib import Path

import numpy as np
import rasterio

DATA = Path(sys.argv[1])
LIMITS = [-1, 0.1, 0.35, 0.6, 1]
COLOURS = np.array([[0.1, 0.1, 0.3], [0.9, 0.85, 0.7], [0.6, 0.7, 0.3], [0.2, 0.5, 0.2], [0, 0.25, 0.05]])
np.seterr(all="ignore")


def read(path, band=1, shape=None, missing=0):
    with rasterio.open(path) as raster:
        return raster.read(band, out_shape=shape, masked=True).astype("f8").filled(missing)


def orbit(day):
    return {"dateFrom": f"{day[:4]}-{day[4:6]}-{day[6:]}T00:00:00Z"}


def barbellino(day, product):
    return DATA / "s2-barbellino" / f"S2A2A_{day}_022_Barbellino_{product}_10.tif"


def fine(day, divisor=10000):
    bands = {f"B0{band}": read(barbellino(day, "BOA"), band) / divisor for band in (2, 3, 4, 8)}
    return {**bands, "SCL": read(barbellino(day, "SCL"), shape=bands["B04"].shape), "scene": orbit(day)}


def coarse(path):
    red = read(path)
    nir, classes = (read(path.with_name(path.name.replace("B04", name)), shape=red.shape) for name in ("B08", "SCL"))
    mask = 1.0 * ((red > 0) & (nir > 0))
    # Every third pixel is plenty, and QuickJS is slow.
    bands = {"B04": mask * red / 10000, "B08": mask * nir / 10000, "SCL": classes, "dataMask": mask}
    return {**{name: band[::3, ::3] for name, band in bands.items()}, "scene": orbit(path.name.split("_")[2])}


def ratio(scene):
    return (scene["B08"] - scene["B04"]) / (scene["B08"] + scene["B04"])


def ndvi(scene):
    return np.nan_to_num(ratio(scene))


def colours(scene):
    return np.array([np.interp(ndvi(scene), LIMITS, channel) for channel in COLOURS.T])


def rgb(scene):
    return np.array([scene["B04"], scene["B03"], scene["B02"]])


def auto(bands):
    return np.clip(np.floor(bands * 255 + 0.5), 0, 255)


recent, earlier, numbers = fine("20190723"), fine("20170703"), fine("20190723", 1)
series = [coarse(path) for path in (DATA / "s2-38plr-coarse").glob("*_B04.tif")]
series.sort(key=lambda scene: scene["scene"]["dateFrom"], reverse=True)
by_day = {scene["scene"]["dateFrom"][:10]: scene for scene in series}
cloudy = min(series, key=lambda scene: abs(np.isin(scene["SCL"], [8, 9, 10]).mean() - 0.3))
clouds = np.isin(cloudy["SCL"], [8, 9, 10])
clear = (earlier["SCL"] >= 2) & (earlier["SCL"] <= 7)
assert clouds.any() and not clouds.all(), "the cloud mask must matter"
assert clear.any() and not clear.all(), "the fused mask must matter"

expected = {
    "true colour": auto(rgb(recent)),
    "from digital numbers": auto(1 / 2000 * rgb(numbers)),
    "brightened": auto(2.5 * rgb(recent) - 0.07),
    "ndvi": [ndvi(recent)],
    "colour map": colours(recent),
    "cloudless colour map": auto(np.where(clouds, 0, colours(cloudy))),
    "mean ndvi": [np.ma.masked_invalid([ratio(scene) for scene in series]).mean(axis=0).filled(np.nan)],
    "change": [ratio(by_day["2017-05-23"]) - ratio(by_day["2017-07-12"])],
    "fused": auto(np.where(clear, rgb(recent), 0)),
}
scenes = {"recent": [recent], "earlier": [earlier], "numbers": [numbers], "both": [recent, earlier], "cloudy": [cloudy]}
json.dump(
    {
        "scenes": {**scenes, "series": series},
        "expected": {name: list(bands) for name, bands in expected.items()},
        "sen2r": read(barbellino("20190723", "NDVI"), missing=np.nan) / 10000,
    },
    sys.stdout,
    default=lambda array: {"doubles": base64.b64encode(array.astype("<f8").tobytes()).decode()},
)
