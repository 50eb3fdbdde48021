import requests
from numpy.testing import assert_array_equal
from sentinelhub import *
from sentinelhub.api.catalog import get_available_timestamps
from sentinelhub.api.ogc import CustomUrlParam, WmsRequest
from sentinelhub.api.wfs import WebFeatureService
from world import *

TIMES = [day + dt.timedelta(hours=7) for day in DAYS]


def test_collections_and_tiles_from_creation_to_deletion():
    byoc = SentinelHubBYOC(config())
    made = byoc.create_collection(ByocCollection(name="Côte d'Ivoire", s3_bucket="real"))
    tile = byoc.create_tile(made, ByocTile(path=f"s2-38plr-coarse/{STEMS[0]}_(BAND).tif", sensing_time=TIMES[0]))
    assert ByocTile.from_dict(byoc.get_tile(made, tile)).tile_geometry.bbox == COARSE
    missing = byoc.create_tile(made, ByocTile(path="nowhere/(BAND).tif"))
    assert missing["status"] == "FAILED"
    assert "s3://real/nowhere/B04.tif" in missing["additionalData"]["failedIngestionCause"]
    byoc.delete_tile(made, missing)

    collection = ByocCollection.from_dict(byoc.get_collection(made))
    assert (list(collection.additional_data.bands), collection.no_data) == (["B04", "B08", "SCL"], 0)
    assert collection.additional_data.other_data["fromSensingTime"] == "2017-05-03T07:00:00Z"
    collection.additional_data.bands = {"red": collection.additional_data.bands["B04"]}
    byoc.update_collection(collection)
    assert [list(each["additionalData"]["bands"]) for each in byoc.iter_collections(search="côte")] == [["red"]]

    changed = ByocTile.from_dict(tile)
    changed.cover_geometry = Geometry(cells(0, 0, 100, 200).geometry, COARSE.crs)
    byoc.update_tile(made, changed)
    copy = byoc.create_collection(ByocCollection(name="Copy", s3_bucket="real"))
    byoc.copy_tiles(made, copy)
    evalscript = script(["red"], {"bands": 1, "sampleType": "UINT16"}, "return [s.red];")
    data = [SentinelHubRequest.input_data(define(copy["id"], config()))]
    response = SentinelHubRequest.output_response("default", MimeType.TIFF)
    (picture,) = SentinelHubRequest(evalscript, data, [response], bbox=COARSE, size=(200, 200), config=config()).get_data()
    assert_array_equal(picture, coarse_band(0, "B04") * (np.arange(200) < 100))

    byoc.delete_collection(made)
    assert "404" in refusal(lambda: byoc.get_collection(made))


def test_tiles_in_pages():
    tiles = SentinelHubBYOC(config()).iter_tiles(coarse(), sort="sensingTime:desc", count=4)
    assert [tile["sensingTime"] for tile in tiles] == [f"{time:%FT%TZ}" for time in reversed(TIMES)]


def test_catalog():
    catalog = SentinelHubCatalog(config())
    assert catalog.get_info()["conformsTo"] == catalog.get_conformance()["conformsTo"]
    assert catalog.get_collection(coarse()) in catalog.get_collections()
    search = catalog.search(coarse(), time=("2017-06-01", "2017-07-12"), bbox=cells(5, 5, 2, 2), limit=2)
    assert [time.replace(tzinfo=None) for time in search.get_timestamps()] == TIMES[7:1:-1]
    assert catalog.get_feature(coarse(), search.get_ids()[0]) == list(search)[0]
    assert list(catalog.search(coarse(), bbox=BARBELLINO)) == []
    assert list(catalog.search(coarse(), distinct="date", limit=5)) == [f"{day:%F}" for day in DAYS]
    late = {"op": ">", "args": [{"property": "datetime"}, {"timestamp": "2017-07-20T00:00:00Z"}]}
    assert len(list(catalog.search(coarse(), filter=late, filter_lang="cql2-json"))) == 2
    assert get_available_timestamps(COARSE, ("2017-01-01", "2018-01-01"), coarse(), config=config()) == TIMES


def test_wms_and_wfs():
    settings = config().copy()
    red = script(["B04"], {"bands": 1, "sampleType": "UINT16"}, "return [s.B04];")
    layers = [{"id": "RED", "evalscript": red, "data": [{"type": coarse().api_id}]}]
    headers = SentinelHubSession(settings).session_headers
    settings.instance_id = requests.post(f"{settings.sh_base_url}/ogc/instances", json={"layers": layers}, headers=headers).json()["id"]

    in_degrees = cells(50, 50, 9, 9).transform(CRS.WGS84)
    features = WebFeatureService(in_degrees, ("2017-05-01", "2017-06-05"), data_collection=coarse(), config=settings)
    assert features.get_dates() == TIMES[2::-1]
    assert features.get_geometries()[0].contains(in_degrees.geometry)

    common = dict(layer="RED", bbox=COARSE, width=200, height=200, image_format=MimeType.TIFF, data_collection=coarse(), config=settings)
    assert_array_equal(WmsRequest(time=("2017-05-01", "2017-05-31"), **common).get_data(), [coarse_band(i, "B04") for i in (0, 1)])
    nir = {CustomUrlParam.EVALSCRIPT: red.replace("B04", "B08")}
    assert_array_equal(WmsRequest(custom_url_params=nir, **common).get_data(), [coarse_band(10, "B08")])
