"""S3 is moto and Cloud Storage is gcp-storage-emulator, both in this process."""
import base64
import io
import json
import logging
import threading
import warnings
from urllib.parse import parse_qs, quote

import boto3
import requests
from gcp_storage_emulator.server import create_server
from moto.server import DomainDispatcherApplication, create_backend_app
from numpy.testing import assert_allclose, assert_array_equal
from sentinelhub import *
from sentinelhub.aws import AwsBatchStatisticalResults
from werkzeug.serving import make_server
from world import *

USER_KEY, USER_SECRET, OWN_KEY = "AKIAUSERSYNTHETIC000", "synthetic-secret-of-the-user", "AKIASERVERSYNTHETIC0"
PRIVATE_KEY = "synthetic-private-key"
ACCOUNT = {"type": "service_account", "project_id": "sample", "client_email": "sample@example.com", "private_key": PRIVATE_KEY}
GS_CREDENTIALS = base64.encodebytes(json.dumps(ACCOUNT).encode()).decode()
RED = script(["B04"], {"bands": 1, "sampleType": "UINT16"}, "return [s.B04];")
BOX = cells(90, 90, 20, 20)
seen = []


def start_s3():
    moto = DomainDispatcherApplication(create_backend_app)

    def recording(environ, start_response):
        body = environ["wsgi.input"].read(int(environ.get("CONTENT_LENGTH") or 0))
        environ["wsgi.input"] = io.BytesIO(body)
        seen.append((environ["REQUEST_METHOD"], environ["PATH_INFO"], environ.get("HTTP_AUTHORIZATION", ""), body))
        if environ["PATH_INFO"].startswith("/forbidden/"):
            start_response("403 Forbidden", [])
            return [f"<Error><Code>InvalidAccessKeyId</Code><Message>{USER_KEY}</Message></Error>".encode()]
        return moto(environ, start_response)

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server("127.0.0.1", 0, recording, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"http://127.0.0.1:{server.port}"


def start_gcs():
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    server = create_server("127.0.0.1", port, in_memory=True, default_bucket="inbox")
    server.start()
    closing.callback(server.stop)
    return f"http://127.0.0.1:{port}"


@functools.cache
def clouds():
    s3_url, gcs_url = start_s3(), start_gcs()
    # The client's reader of results has no setting for an endpoint, but boto3 has this one.
    os.environ["AWS_ENDPOINT_URL"] = s3_url
    own = {"PLOTPROOF_S3_ACCESS_KEY": OWN_KEY, "PLOTPROOF_S3_SECRET_KEY": "synthetic-secret-of-the-server"}
    ambient = {"AWS_ACCESS_KEY_ID": "AKIAAMBIENT", "AWS_SECRET_ACCESS_KEY": "ambient"}
    settings = serve("clouds", "--s3", s3_url, "--gcs", gcs_url, **own, **ambient)
    settings.aws_access_key_id, settings.aws_secret_access_key = "reader", "reader"
    s3 = boto3.client("s3", "us-east-1", endpoint_url=s3_url, aws_access_key_id="reader", aws_secret_access_key="reader")
    s3.create_bucket(Bucket="inbox")
    save_features(SCRATCH / "one.gpkg", "one", [BOX], identifier=["a b"], resolution=[549.0])
    files = {f"scene/{band}.tif": (DATA / f"s2-38plr-coarse/{STEMS[0]}_{band}.tif").read_bytes() for band in ("B04", "B08")}
    files.update({"one.gpkg": (SCRATCH / "one.gpkg").read_bytes(), "ndvi.js": NDVI_STATISTICS.encode()})
    for key, body in files.items():
        s3.put_object(Bucket="inbox", Key=key, Body=body)
        query = {"uploadType": "media", "name": key}
        headers = {"Content-Type": "application/octet-stream"}
        requests.post(f"{gcs_url}/upload/storage/v1/b/inbox/o", params=query, data=body, headers=headers).raise_for_status()
    return settings, s3, gcs_url


def signers(method, path):
    return {header.split("Credential=")[1].split("/")[0] for verb, target, header, _ in seen if verb == method and path in target}


def start_red(collection, features, output):
    settings = clouds()[0]
    client = BatchProcessClient(settings)
    request = {"input": {"data": [SentinelHubRequest.input_data(collection)]}, "evalscript": RED}
    batch = client.create(request, client.geopackage_input(features), output)
    client.start_job(batch)
    return client, batch


def assert_red(body):
    with rasterio.MemoryFile(body) as memory, memory.open() as file:
        assert_array_equal(file.read(1), coarse_band(0, "B04")[90:110, 90:110])


@functools.cache
def in_s3():
    return ingest(clouds()[0], ByocCollection(name="In S3", s3_bucket="inbox"), [("scene", DAYS[0])])


def test_s3_with_keys():
    settings = clouds()[0]
    client = SentinelHubBatchStatistical(settings)

    def place(path):
        return client.s3_specification(f"s3://inbox/{path}", USER_KEY, USER_SECRET, region="us-east-1")

    aggregation = SentinelHubStatistical.aggregation("", ("2017-05-01", "2017-05-10"), "P1D", resolution=(549, 549))
    aggregation["evalscriptReference"] = place("ndvi.js")
    del aggregation["evalscript"]
    data = [SentinelHubStatistical.input_data(in_s3())]
    batch = client.create(input_features=place("one.gpkg"), input_data=data, aggregation=aggregation, calculations={}, output=place("stats"))
    client.start_job(batch)
    batch = until(client, batch, "DONE")
    assert batch.request["output"] == {"s3": {"url": "s3://inbox/stats", "region": "us-east-1"}}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        (file,) = AwsBatchStatisticalResults(batch, config=settings).get_data()
    mean = file["response"]["data"][0]["outputs"]["ndvi"]["bands"]["B0"]["stats"]["mean"]
    assert_allclose(mean, coarse_ndvi(0)[0][90:110, 90:110].astype(float).mean(), 1e-9)
    assert (signers("PUT", "/stats/"), signers("GET", "/scene/")) == ({USER_KEY}, {OWN_KEY})


def test_s3_with_an_assumed_role():
    def place(path):
        return BatchProcessClient.s3_specification(f"s3://inbox/{path}", iam_role_arn="arn:aws:iam::123456789012:role/sample")

    output = BatchProcessClient.raster_output(place("role/<tileName>.<format>"))
    batch = until(*start_red(in_s3(), place("one.gpkg"), output), "DONE")
    assert_red(clouds()[1].get_object(Bucket="inbox", Key="role/a b.tif")["Body"].read())
    ((header, body),) = [(header, parse_qs(body.decode())) for verb, _, header, body in seen if verb == "POST"]
    assert OWN_KEY in header and (body["ExternalId"], body["RoleSessionName"]) == ([batch.domain_account_id], ["sentinelhub"])
    assert [key[:4] for key in signers("PUT", "/role/")] == ["ASIA"]
    assert "exists already" in until(*start_red(in_s3(), place("one.gpkg"), output), "FAILED").error


def test_s3_refusals_name_the_cause():
    def create(**s3):
        return refusal(lambda: start_red(in_s3(), {"s3": s3}, BatchProcessClient.raster_output({"s3": s3})))

    assert "needs accessKey" in create(url="s3://inbox/x")
    assert "NoSuchBucket" in create(url="s3://absent/x", accessKey=USER_KEY, secretAccessKey=USER_SECRET)
    denied = create(url="s3://forbidden/x", accessKey=USER_KEY, secretAccessKey=USER_SECRET)
    assert "400 Client Error" in denied and "InvalidAccessKeyId" in denied and USER_KEY not in denied


def test_cloud_storage():
    settings, _, url = clouds()

    def place(path, credentials=GS_CREDENTIALS):
        return {"gs": {"url": f"gs://inbox/{path}", "credentials": credentials}}

    collection = ingest(settings, {"name": "In GCS", "s3Bucket": "inbox", "gs": {"credentials": GS_CREDENTIALS}}, [("scene/", DAYS[0])])
    output = BatchProcessClient.raster_output(place("out/<tileName>.<format>"))
    until(*start_red(collection, place("one.gpkg"), output), "DONE")
    assert_red(requests.get(f"{url}/download/storage/v1/b/inbox/o/{quote('out/a b.tif', safe='')}?alt=media").content)
    assert "exists already" in until(*start_red(collection, place("one.gpkg"), output), "FAILED").error
    other_kind = base64.b64encode(json.dumps({**ACCOUNT, "type": "authorized_user"}).encode()).decode()
    assert "service account" in refusal(lambda: start_red(collection, place("one.gpkg", other_kind), output))


def test_no_credential_is_stored_logged_or_delivered_in_the_clear():
    assert any(USER_KEY in header for _, _, header, _ in seen)
    assert not any("AKIAAMBIENT" in header for _, _, header, _ in seen)
    files = [path for path in (SCRATCH / "clouds").rglob("*") if path.is_file()] + [SCRATCH / "clouds.log"]
    for content in [path.read_bytes() for path in files] + [body for verb, _, _, body in seen if verb == "PUT"]:
        assert not any(secret.encode() in content for secret in (USER_KEY, USER_SECRET, PRIVATE_KEY, GS_CREDENTIALS[:60]))
