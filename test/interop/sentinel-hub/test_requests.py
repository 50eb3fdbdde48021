import time
import warnings

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from sentinelhub import *
from sentinelhub.exceptions import SHRateLimitWarning
from world import *

BOA = "s2-barbellino/S2A2A_20190723_022_Barbellino_BOA_10.tif"


@functools.cache
def barbellino():
    bands = {
        name: ByocCollectionBand(source="BOA", band_index=index, bit_depth=16)
        for name, index in {"blue": 2, "green": 3, "red": 4, "nir": 8}.items()
    }
    collection = ByocCollection(name="Barbellino", s3_bucket="real", additional_data=ByocCollectionAdditionalData(bands=bands))
    days = [dt.datetime(2017, 7, 3), dt.datetime(2019, 7, 23)]
    return ingest(config(), collection, [(f"s2-barbellino/S2A2A_{day:%Y%m%d}_022_Barbellino_(BAND)_10.tif", day) for day in days])


def process(evalscript, inputs, responses, settings=None, bbox=BARBELLINO, size=(24, 42)):
    responses = [SentinelHubRequest.output_response(*response) for response in responses]
    return SentinelHubRequest(evalscript, inputs, responses, bbox=bbox, size=size, config=settings or config()).get_data()[0]


def of_2019(**options):
    return SentinelHubRequest.input_data(barbellino(), time_interval=("2019-07-01", "2019-07-31"), **options)


def test_both_token_paths_give_a_token_that_the_client_can_read():
    other = config().copy()
    other.sh_token_url = f"{other.sh_base_url}/oauth/token"
    for settings in (config(), other):
        assert SentinelHubSession(settings).info()["azp"] == "ana"
    other.sh_client_secret = "wrong"
    assert "invalid_client" in refusal(lambda: SentinelHubSession(other))


def test_one_output_as_tiff_and_png():
    ndvi = script(["red", "nir"], {"bands": 1, "sampleType": "FLOAT32"}, "return [index(s.nir, s.red)];")
    red, nir = (read(BOA, band).astype(float) for band in (4, 8))
    assert_array_equal(process(ndvi, [of_2019()], [("default", MimeType.TIFF)]), ((nir - red) / (nir + red)).astype("float32"))
    colour = "return [red / 4000, green / 4000, blue / 4000];"
    expected = np.clip(np.stack([read(BOA, band) for band in (4, 3, 2)], -1) / 4000, 0, 1) * 255
    assert_allclose(process(colour, [of_2019()], [("default", MimeType.PNG)]), expected, atol=0.5001)


def test_several_outputs_and_userdata_in_a_tar():
    outputs = [{"id": "pair", "bands": 2, "sampleType": "UINT16"}, {"id": "bright", "bands": 1, "sampleType": "UINT8"}]
    evalscript = script(["red", "nir"], outputs, "return { pair: [s[0].red, s[0].nir], bright: [s[0].nir > 2000] };", "ORBIT")
    evalscript += "\nfunction updateOutputMetadata(scenes, _, out) { out.userData = { day: scenes.orbits[0].dateFrom }; }"
    files = process(evalscript, [of_2019()], [("pair", MimeType.TIFF), ("bright", MimeType.PNG), ("userdata", MimeType.JSON)])
    assert_array_equal(files["pair.tif"], np.stack([read(BOA, 4), read(BOA, 8)], -1))
    assert_array_equal(files["bright.png"], read(BOA, 8) > 2000)
    assert files["userdata.json"] == {"day": "2019-07-23T00:00:00Z"}


def test_fusion_of_two_collections():
    scl = "s2-barbellino/S2A2A_20170703_022_Barbellino_SCL_10.tif"
    bands = ByocCollectionAdditionalData(bands={"SCL": ByocCollectionBand()})
    tiles = [(scl.replace("SCL", "(BAND)"), dt.datetime(2017, 7, 3))]
    classes = ingest(config(), ByocCollection(name="Classes", s3_bucket="real", additional_data=bands), tiles)
    inputs = [{"datasource": "new", "bands": ["nir"]}, {"datasource": "old", "bands": ["SCL"]}]
    evalscript = script(inputs, {"bands": 1, "sampleType": "FLOAT32"}, "return [s.new[0].nir * 100 + s.old[0].SCL];")
    data = [SentinelHubRequest.input_data(classes, identifier="old"), of_2019(identifier="new")]
    expected = read(BOA, 8).astype(float) * 100 + np.kron(read(scl), np.ones((2, 2)))
    assert_array_equal(process(evalscript, data, [("default", MimeType.TIFF)]), expected)


def test_a_built_in_type_that_the_operator_offers():
    offered = DataCollection.SENTINEL2_L2A.define_from("OFFERED", service_url=config().sh_base_url)
    search = SentinelHubCatalog(config()).search(offered, time=("2020-01-01", "2025-12-31"), filter="eo:cloud_cover < 30")
    assert 0 < len(list(search)) < len(list(SentinelHubCatalog(config()).search(offered)))
    bbox = BBox(list(SentinelHubCatalog(config()).search(offered))[0]["bbox"], CRS.WGS84)
    picture = process("return [dataMask];", [SentinelHubRequest.input_data(offered)], [("default", MimeType.PNG)], bbox=bbox)
    assert picture[21, 12] == 255


def test_a_wrong_script_is_refused_with_its_line():
    wrong = script(["red"], {"bands": 1}, "return [s.red + missing];")
    message = refusal(lambda: process(wrong, [of_2019()], [("default", MimeType.PNG)]))
    assert all(part in message for part in ("400", "line 3", "missing", "RENDERER_EXCEPTION")), message


def test_statistics_of_each_date():
    aggregation = SentinelHubStatistical.aggregation(NDVI_STATISTICS, ("2017-05-01", "2017-08-01"), "P1D", resolution=(549, 549))
    calculations = {"default": {"histograms": {"default": {"bins": [-1.0, 0.125, 0.25, 1.0]}}}}
    data = [SentinelHubStatistical.input_data(coarse())]
    (reply,) = SentinelHubStatistical(aggregation, data, bbox=COARSE, calculations=calculations, config=config()).get_data()
    assert reply["status"] == "OK"
    assert [entry["interval"]["from"] for entry in reply["data"]] == [f"{day:%Y-%m-%d}T00:00:00Z" for day in DAYS]
    for index, entry in enumerate(reply["data"]):
        ndvi, valid = coarse_ndvi(index)
        band, values = entry["outputs"]["ndvi"]["bands"]["B0"], ndvi[valid].astype(float)
        expected = [values.min(), values.max(), values.mean(), values.std(), ndvi.size, (~valid).sum()]
        assert_allclose([band["stats"][name] for name in ("min", "max", "mean", "stDev", "sampleCount", "noDataCount")], expected, 1e-9)
        assert [bin["count"] for bin in band["histogram"]["bins"]] == list(np.histogram(values, [-1, 0.125, 0.25, 1])[0])


def test_the_client_waits_out_a_429():
    settings = serve("limited", "--bucket", f"real={DATA}", "--unit-limit", "30")
    collection = ingest(settings, ByocCollection(name="One", s3_bucket="real"), [(f"s2-38plr-coarse/{STEMS[0]}_(BAND).tif", DAYS[0])])
    byoc = SentinelHubBYOC(settings)
    (tile,) = byoc.iter_tiles(collection)
    evalscript = script(["B04"], {"bands": 1, "sampleType": "UINT16"}, "return [s.B04];")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        # Each costs a unit, and half a unit comes back each second.
        for _ in range(200):
            start = time.monotonic()
            byoc.reingest_tile(collection, tile)
            if any(warning.category is SHRateLimitWarning for warning in caught):
                break
        else:
            raise AssertionError("there was no 429")
        # Without the header the client waits 30 s; with seconds in it, it asks again every 50 ms.
        assert time.monotonic() - start < 20
        picture = process(evalscript, [SentinelHubRequest.input_data(collection)], [("default", MimeType.TIFF)], settings, COARSE, (200, 200))
    assert_array_equal(picture, coarse_band(0, "B04"))
    assert sum(warning.category is SHRateLimitWarning for warning in caught) <= 4
