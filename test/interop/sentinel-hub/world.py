"""The servers that the scenarios use, all on loopback, and the real Sentinel-2 files as collections."""
import contextlib
import datetime as dt
import functools
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

NODE, CLI, STACK, DATA, SCRATCH = sys.argv[1:4] + [Path(path) for path in sys.argv[4:6]]
os.environ.update(
    HOME=str(SCRATCH),
    OAUTHLIB_INSECURE_TRANSPORT="1",
    AWS_EC2_METADATA_DISABLED="true",
    METADATA_SERVER_DETECTION="none",
    NO_PROXY="127.0.0.1",
    TQDM_DISABLE="1",
)
_resolve = socket.getaddrinfo


def _loopback_only(host, *args, **kwargs):
    assert host == "127.0.0.1", f"a scenario was about to reach {host}"
    return _resolve(host, *args, **kwargs)


socket.getaddrinfo = _loopback_only

import geopandas
import numpy as np
import rasterio
from sentinelhub import CRS, BBox, ByocCollection, ByocTile, DataCollection, SentinelHubBYOC, SHConfig

BUCKET = SCRATCH / "work"
BUCKET.mkdir()
BARBELLINO = BBox((580560, 5101700, 580800, 5102120), CRS(32632))
COARSE = BBox((300000, 990240, 409800, 1100040), CRS(32638))
STEMS = sorted((file.name[:-8] for file in (DATA / "s2-38plr-coarse").glob("*_B04.tif")), key=lambda stem: stem[10:18])
DAYS = [dt.datetime.strptime(stem[10:18], "%Y%m%d") for stem in STEMS]
closing = contextlib.ExitStack()


def serve(name, *flags, **environment):
    """Starts a server, and gives the client's configuration for it."""
    data = str(SCRATCH / name)
    token = subprocess.check_output([NODE, CLI, "token", "create", "ana", "--data", data], text=True).strip()
    arguments = [NODE, CLI, "serve", "--port", "0", "--data", data, "--layers", STACK, "--workers", "1", *flags]
    with open(SCRATCH / f"{name}.log", "w") as log:
        server = subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=log, text=True, env={**os.environ, **environment})
    closing.enter_context(server)
    closing.callback(server.terminate)
    url = server.stdout.readline().split()[-1]
    return SHConfig(
        use_defaults=True,
        sh_base_url=url,
        sh_token_url=f"{url}/auth/realms/main/protocol/openid-connect/token",
        sh_client_id="ana",
        sh_client_secret=token,
        max_download_attempts=1,
    )


@functools.cache
def config():
    sample = Path(STACK).parent / "imagery" / "catalog.json"
    folders = ["--bucket", f"real={DATA}", "--bucket", f"work={BUCKET}"]
    return serve("main", *folders, "--restart-delay", "0", "--collection", f"sentinel-2-l2a={sample}")


def define(collection_id, settings):
    return DataCollection.define_byoc(collection_id, service_url=settings.sh_base_url)


def ingest(settings, collection, tiles):
    byoc = SentinelHubBYOC(settings)
    made = byoc.create_collection(collection)
    for path, day in tiles:
        tile = byoc.create_tile(made, ByocTile(path=path, sensing_time=day + dt.timedelta(hours=7)))
        assert tile["status"] == "INGESTED", tile
    return define(made["id"], settings)


@functools.cache
def coarse():
    """Eleven dates, with a file for each band."""
    tiles = [(f"s2-38plr-coarse/{stem}_(BAND).tif", day) for stem, day in zip(STEMS, DAYS)]
    return ingest(config(), ByocCollection(name="38PLR", s3_bucket="real"), tiles)


def read(path, band=1):
    with rasterio.open(DATA / path) as file:
        return file.read(band)


def coarse_band(index, band):
    return read(f"s2-38plr-coarse/{STEMS[index]}_{band}.tif")


def coarse_ndvi(index):
    """NDVI as FLOAT32, and where both bands have data."""
    red, nir = (coarse_band(index, band).astype(float) for band in ("B04", "B08"))
    with np.errstate(invalid="ignore"):
        return ((nir - red) / (nir + red)).astype("float32"), (red > 0) & (nir > 0)


def cells(column, row, width, height):
    """The box around some cells of the coarse scenes."""
    left, top = COARSE.min_x + 549 * column, COARSE.max_y - 549 * row
    return BBox((left, top - 549 * height, left + 549 * width, top), COARSE.crs)


def save_features(path, layer, boxes, **columns):
    frame = geopandas.GeoDataFrame(columns, geometry=[box.geometry for box in boxes], crs=boxes[0].crs.epsg)
    frame.to_file(path, layer=layer, driver="GPKG")


def script(bands, outputs, body, mosaicking="SIMPLE"):
    return f"""//VERSION=3
function setup() {{ return {{ input: {bands}, output: {outputs}, mosaicking: "{mosaicking}" }}; }}
function evaluatePixel(s) {{ {body} }}"""


NDVI_STATISTICS = script(
    ["B04", "B08", "dataMask"],
    [{"id": "ndvi", "bands": 1}, {"id": "dataMask", "bands": 1}],
    "return { ndvi: [index(s.B08, s.B04)], dataMask: [s.dataMask] };",
)


def until(client, batch, *statuses):
    """The client's own monitors sleep for many seconds at a time, so they are called only once this has returned."""
    for _ in range(1200):
        batch = client.get_request(batch)
        if batch.status.value in statuses:
            return batch
        assert batch.status.value != "FAILED", batch.error
        time.sleep(0.1)
    raise TimeoutError(batch)


def refusal(action):
    try:
        action()
    except Exception as error:
        return str(error)
    raise AssertionError("it was not refused")
