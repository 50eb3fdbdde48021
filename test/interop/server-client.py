"""A client of the batch API, written with `requests` as a trader's system would be.

Arguments: the server's URL, a token, and the folder of the sample. Prints what it saw as JSON.
"""

import hashlib
import hmac
import io
import json
import queue
import sys
import threading
import time
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import requests

base, token, sample = sys.argv[1], sys.argv[2], Path(sys.argv[3])
session = requests.Session()
session.trust_env = False
session.headers.update({"Authorization": f"Bearer {token}", "accept": "application/json"})
inbox = queue.Queue()


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        inbox.put((self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(200)
        self.send_header("Content-Length", "0")
        self.end_headers()

    def log_message(self, *_):
        pass


def call(method, url, **options):
    response = session.request(method, url if url.startswith("http") else base + url, timeout=120, **options)
    assert response.status_code == 200, (url, response.status_code, response.text)
    return response


def features(url, **params):
    return [json.loads(line) for line in call("GET", url, params=params, stream=True).iter_lines() if line]


def next_event():
    """Checks the signature against the parsed event, written out again, as receivers made for that API do."""
    headers, raw = inbox.get(timeout=120)
    fields = dict(part.split("=") for part in headers["X-Epoch-Webhook-Signature"].split(", "))
    event = json.loads(raw)
    rewritten = json.dumps(event, sort_keys=True, separators=(",", ":")).encode()
    due = hmac.new(secret.encode(), fields["t"].encode() + b"." + rewritten, hashlib.sha256).hexdigest()
    assert hmac.compare_digest(due, fields["v1"]), raw
    assert rewritten == raw and headers["X-Epoch-Webhook-Type"] == event["type"]
    return event


def run_batch(route, name, fields):
    with open(sample / name, "rb") as file:
        accepted = call("POST", route, data=fields, files={"file": (name, file, "application/geo+json")}).json()
    while True:
        progress = call("GET", "/batch_progress", params={"tracking_id": accepted["tracking_id"]}).json()
        if progress["status"] != "PROCESSING":
            return {"accepted": accepted, "progress": progress, "event": next_event()}
        time.sleep(0.1)


listener = HTTPServer(("127.0.0.1", 0), Receiver)
threading.Thread(target=listener.serve_forever, daemon=True).start()
secret = call("POST", "/webhooks/register", json={"url": f"http://127.0.0.1:{listener.server_port}/"}).json()["client_secret"]
seen = {"tested": call("POST", "/webhooks/test").json(), "test_event": next_event()}

payload = {"cft_payload": {"crop": {"type": "cocoa", "yield": {"value": 450, "unit": "kg/ha"}}}}
seen["plots"] = run_batch(
    "/batch_process",
    "plots.geojson",
    {
        "collection_name": "Côte d'Ivoire",
        "description": 'Récolte "2025" \U0001f333 \u2028 </b>\t\\',
        "stats": "luc_emissions,eudr_deforestation,biodiversity",
        "crop_type": "Cocoa",
        "eudr_dds": False,
        "validate_locations": True,
        "input_payload": json.dumps(payload),
        "clientid": "K7",
    },
)
urls = seen["plots"]["event"]["data"]["urls"]
seen["checked"] = features(urls["deforestation_check_eudr"])
seen["emissions"] = features(urls["biomass_emissions"])
window = {"filename": "Côte d'Ivoire", "monitoring_start": "2017-01-01", "monitoring_end": "2024-01-10"}
seen["heights"] = [json.loads(row["properties"]["annual_chm"]) for row in features("/fetch_biodiversity", **window, limit=5)]
seen["aggregate"] = json.loads(call("GET", "/fetch_biodiversity", params={**window, "aggregate": True}).text)
seen["one"] = features("/fetch_biodiversity", clientid="K7", plotid="SYN-012")
pack = zipfile.ZipFile(io.BytesIO(call("GET", urls["export_eudr_dds"]).content))
assert pack.testzip() is None
seen["pack"] = pack.namelist()

shed = {"collection_name": "mills", "stats": "eudr_deforestation", "crop_type": "cocoa", "travel_times": [2, 4]}
seen["sheds"] = run_batch("/batch_supply_shed", "facilities.geojson", {**shed, "resolution": 50, "geocode": True})
seen["shed_ids"] = [row["properties"]["shed_id"] for row in features("/fetch_supply_sheds", filename="mills")]
# One field with everything in it, and the comma after the last member that a hand-written command has.
bundle = json.dumps({**shed, "plots_only": True, "travel_times": [2]})[:-1] + ",\n}"
seen["bundled"] = run_batch("/batch_supply_shed", "facilities.geojson", {"request_data": bundle})

mills = {"file": ("usines é.csv", "Facility ID;Company Name;Longitude;Latitude\n01;Société A;-6,868202;5,626197\n".encode("cp1252"), "text/csv")}
place = {"location_type": "facility", "commodity_type": "cocoa"}
seen["normalized"] = call("POST", "/normalize_locations", files=mills, data=place).json()
checks = {"normalize_input": "true", "commodity_radius": 3000, "check_water_access": True}
seen["validated"] = call("POST", "/validate_locations", files=mills, data={**place, **checks}).json()
seen["removed"] = call("DELETE", "/webhooks/remove").json()
print(json.dumps(seen))
