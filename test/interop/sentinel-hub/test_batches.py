import json
import sqlite3

import zarr
from numpy.testing import assert_allclose, assert_array_equal
from pyproj import Transformer
from sentinelhub import *
from world import *

WINDOWS = [(120, 30, 8, 5), (10, 150, 3, 9), (90, 90, 20, 20)]
BANDS = script(
    ["B04", "B08"],
    [{"id": "pair", "bands": 2, "sampleType": "UINT16"}, {"id": "ndvi", "bands": 1, "sampleType": "FLOAT32"}],
    "return { pair: [s.B04, s.B08], ndvi: [index(s.B08, s.B04)] };",
)


def place(path):
    return BatchProcessClient.s3_specification(f"s3://work/{path}", "unused", "unused")


def window(array, column, row, width, height):
    return array[row : row + height, column : column + width]


def first_day():
    return SentinelHubRequest.input_data(coarse(), time_interval="2017-05-03")


def run(evalscript, outputs, features, output, bbox=COARSE):
    responses = [SentinelHubRequest.output_response(name, MimeType.TIFF) for name in outputs]
    client = BatchProcessClient(config())
    batch = client.create(SentinelHubRequest(evalscript, [first_day()], responses, bbox=bbox, config=config()), features, output)
    client.start_job(batch)
    return monitor_batch_process_job(until(client, batch, "DONE"), client)


def nearest(array, xs, ys, epsg):
    """The coarse scene's cells at some positions, and which positions are clear of a cell's edge."""
    x, y = Transformer.from_crs(epsg, 32638, always_xy=True).transform(*np.meshgrid(xs, ys))
    columns, rows = (x - COARSE.min_x) / 549, (COARSE.max_y - y) / 549
    is_clear = (abs(columns % 1 - 0.5) < 0.49) & (abs(rows % 1 - 0.5) < 0.49)
    return array[rows.astype(int), columns.astype(int)], is_clear


def test_batch_statistical():
    save_features(BUCKET / "fields.gpkg", "fields", [cells(*each) for each in WINDOWS], identifier=["GH/1", "Côte", "3"])
    client = SentinelHubBatchStatistical(config())
    aggregation = SentinelHubStatistical.aggregation(NDVI_STATISTICS, ("2017-05-01", "2017-08-01"), "P1D", resolution=(549, 549))
    data = [SentinelHubStatistical.input_data(coarse())]
    batch = client.create(input_features=place("fields.gpkg"), input_data=data, aggregation=aggregation, calculations={}, output=place("stats"))
    client.start_analysis(batch)
    assert monitor_batch_statistical_analysis(until(client, batch, "ANALYSIS_DONE"), config()).completion_percentage == 0
    client.stop_job(batch)
    assert client.get_status(batch)["stoppedStatusReason"] == "USER_ACTION"
    client.start_job(batch)
    assert monitor_batch_statistical_job(until(client, batch, "DONE"), config())["status"] == "DONE"
    assert client.get_request(batch).cost_pu == 100
    for number, (box, identifier) in enumerate(zip(WINDOWS, ["GH/1", "Côte", "3"]), 1):
        file = json.loads((BUCKET / "stats" / batch.request_id / f"{number}.json").read_text())
        assert (file["id"], file["identifier"], len(file["response"]["data"])) == (number, identifier, 11)
        for index, entry in enumerate(file["response"]["data"]):
            ndvi, valid = (window(each, *box) for each in coarse_ndvi(index))
            mean = ndvi[valid].astype(float).mean() if valid.any() else np.nan
            assert_allclose(float(entry["outputs"]["ndvi"]["bands"]["B0"]["stats"]["mean"]), mean, 1e-9)

    aggregation["evalscript"] = NDVI_STATISTICS.replace("index(", "indx(")
    wrong = client.create(input_features=place("fields.gpkg"), input_data=data, aggregation=aggregation, calculations={}, output=place("stats"))
    client.start_job(wrong)
    assert "indx" in refusal(lambda: monitor_batch_statistical_job(until(client, wrong, "FAILED"), config()))


def test_geopackage_to_cogs_and_into_a_collection():
    path = BUCKET / "two-systems.gpkg"
    boxes = [cells(*each) for each in WINDOWS] + [cells(300, 0, 4, 4)]
    save_features(path, "utm", boxes, identifier=["a", "b", "c", "outside"], resolution=[549.0] * 4)
    in_degrees = cells(100, 10, 30, 15).transform_bounds(CRS.WGS84)
    save_features(path, "degrees", [in_degrees], identifier=["d"], width=[600], height=[300])
    output = BatchProcessClient.raster_output(
        place("cogs"), cog_output=True, cog_parameters={"blockxsize": 256, "blockysize": 256}, create_collection=True
    )
    batch = run(BANDS, ["pair", "ndvi"], BatchProcessClient.geopackage_input(place(path.name)), output)
    root = BUCKET / "cogs" / batch.request_id

    for name, box in zip("abc", WINDOWS):
        with rasterio.open(root / name / "pair.tif") as file:
            assert (tuple(file.bounds), file.crs.to_epsg()) == (tuple(cells(*box)), 32638)
            assert_array_equal(file.read(), [window(coarse_band(0, band), *box) for band in ("B04", "B08")])
    with rasterio.open(root / "d" / "ndvi.tif") as file:
        assert (file.crs.to_epsg(), file.block_shapes, file.overviews(1)) == (4326, [(256, 256)], [2, 4])
        xs, ys = file.transform.c + (np.arange(600) + 0.5) * file.transform.a, file.transform.f + (np.arange(300) + 0.5) * file.transform.e
        expected, is_clear = nearest(coarse_ndvi(0)[0], xs, ys, 4326)
        assert_array_equal(file.read(1)[is_clear], expected[is_clear])
    validator = ["/usr/bin/python3", "-m", "osgeo_utils.samples.validate_cloud_optimized_geotiff", "--full-check=yes"]
    assert "is a valid" in subprocess.check_output([*validator, root / "d" / "ndvi.tif"], text=True)

    manifest = root / f"featureManifest-{batch.request_id}.gpkg"
    utm, degrees = (geopandas.read_file(manifest, layer=f"feature_{epsg}") for epsg in (32638, 4326))
    assert (utm.crs.to_epsg(), list(utm.identifier), list(degrees.width)) == (32638, list("aabbcc"), [600, 600])
    assert utm.geometry[0].equals(boxes[0].geometry)
    assert {BUCKET / path.removeprefix("s3://work/") for path in [*utm.path, *degrees.path]} == set(root.glob("*/*.tif"))
    rows = sqlite3.connect(root / f"execution-{batch.request_id}.sqlite").execute("SELECT name, status, error, delivered FROM features")
    assert list(rows) == [(name, "DONE", None, 1) for name in "abcd"]
    assert json.loads((root / f"request-{batch.request_id}.json").read_text())["processRequest"]["evalscript"] == BANDS

    results = define(batch.request["output"]["collectionId"], config())
    evalscript = script(["pair2"], {"bands": 1, "sampleType": "UINT16"}, "return [s.pair2];")
    response = SentinelHubRequest.output_response("default", MimeType.TIFF)
    request = SentinelHubRequest(evalscript, [SentinelHubRequest.input_data(results)], [response], bbox=boxes[2], size=(20, 20), config=config())
    assert_array_equal(request.get_data()[0], window(coarse_band(0, "B08"), *WINDOWS[2]))


def test_tiling_grids_and_the_list_of_batches():
    client = BatchProcessClient(config())
    assert [grid["id"] for grid in client.iter_tiling_grids(count=4)] == [0, 1, 2, 3, 6, 7]
    assert client.get_tiling_grid(0)["properties"]["tileWidth"] == 20040
    output = client.raster_output(place("grid/<tileName>-<outputId>.<format>"))
    batch = run(BANDS, ["pair"], client.tiling_grid_input(0, 60, buffer_x=2), output, cells(60, 60, 30, 5))
    files = sorted((BUCKET / "grid").glob("38PLR_*-pair.tif"))
    assert len(files) == 2
    for path in files:
        with rasterio.open(path) as file:
            assert (file.width, file.height, file.res) == (338, 334, (60, 60))
            xs, ys = file.bounds.left + 30 + 60 * np.arange(338), file.bounds.top - 30 - 60 * np.arange(334)
            expected, is_clear = nearest(coarse_band(0, "B04"), xs, ys, 32638)
            assert_array_equal(file.read(1)[is_clear], expected[is_clear])
    client.update_request(batch, "The grid")
    assert [each.request_id for each in client.iter_requests(search="the grid")] == [batch.request_id]


def test_zarr():
    output = BatchProcessClient.zarr_output(
        place("zarr/<requestId>"),
        group={"zarr_format": 2},
        array_parameters={"dtype": "<f4", "order": "C", "chunks": [1, 250, 250], "fill_value": 0},
        array_overrides={"ndvi": {"fill_value": "NaN"}},
    )
    batch = run(BANDS, ["ndvi"], BatchProcessClient.tiling_grid_input(1, 20), output, cells(100, 60, 15, 5))
    group = zarr.open_group(BUCKET / "zarr" / batch.request_id, mode="r")
    assert (group["ndvi"].shape, group["ndvi"].chunks) == ((1, 500, 1000), (1, 250, 250))
    assert np.isnan(group["ndvi"].fill_value)
    expected, is_clear = nearest(coarse_ndvi(0)[0], group["x"][:], group["y"][:], 32638)
    assert_array_equal(group["ndvi"][0][is_clear], expected[is_clear])
