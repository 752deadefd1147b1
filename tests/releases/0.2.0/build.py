"""Upgrade release 0.1.0's data folder, add what release 0.2.0 stores, and print the questions to ask of it, as JSON.

tests/releases/record.py runs this with that release's Python. So it imports that release's modules, wherever they have
moved since.
"""

import io
import json
import os
import sys
import zipfile
from datetime import UTC, date, datetime
from pathlib import Path

import django
from django.utils import timezone

HOME = Path(os.environ["GRAYBOX_HOME"])
API_KEY = sys.argv[1]
sys.path.append(str(Path(sys.prefix).parent))  # the release's checkout, for its made-up document
with zipfile.ZipFile(Path(__file__).parents[1] / "0.1.0" / "data.zip") as earlier:
    earlier.extractall(HOME)

# So that the answers hold on any day, all of this happened long ago, and is kept for a lifetime.
LONG_AGO = datetime.now(UTC) - datetime(2020, 6, 1, 12, tzinfo=UTC)
LIFETIME_DAYS = 32_000
timezone.now = lambda: datetime.now(UTC) - LONG_AGO
os.environ["GRAYBOX_JOB_PART_BYTES"] = "500"  # two transactions
os.environ["DJANGO_SETTINGS_MODULE"] = "graybox_site.settings"
django.setup()

from django.contrib.auth.models import User  # noqa: E402
from django.test import Client  # noqa: E402

import graybox  # noqa: E402
from benchmarks.document_files import as_text  # noqa: E402
from benchmarks.document_layouts import edisim  # noqa: E402
from benchmarks.made_up_guide import made_up_guide  # noqa: E402
from graybox_guides.accounts.models import ApiKey  # noqa: E402
from graybox_guides.authoring.actions import creating, publishing, reviewing  # noqa: E402
from graybox_guides.imports.drafting import Choice, create_drafts  # noqa: E402
from graybox_guides.imports.uploading import upload_document  # noqa: E402
from graybox_guides.partners.models import TradingPartner  # noqa: E402
from graybox_guides.tables import actions as tables  # noqa: E402
from graybox_guides.tables.declarations import TableName  # noqa: E402
from graybox_guides.tables.uploading import load_file, match_headings  # noqa: E402
from graybox_guides.workers.kinds import do_next_work  # noqa: E402
from graybox_site.first_start import prepare  # noqa: E402

INVOICE_GUIDE = """guide harbor-810 "Harbor Light's invoice"
  version "1.0"
  transaction 810 "Invoice" in X12 004010, functional group IN

segment ST [heading 010, M, max 1], required

segment BIG "Beginning segment" [heading 020, M, max 1], required
  BIG01 "Date" [373 M DT 8/8], required

segment SAC "Charge" [detail 230, O, max 25], required, repeats
  SAC01 "Kind" [248 M ID 1/1], required
  SAC05 "Amount" [610 O N2 1/15], required

segment TDS "Total" [summary 010, M, max 1], required
  TDS01 "Amount" [610 M N2 1/15], required
    rule total: is equal to the sum of SAC05

segment SE [summary 080, M, max 1], required
"""
ACCOUNTS = b"Number,Customer,Standing\n0042871930,HALVORSEN BAKERY,inactive\n0055500012,PIER NINE DINER,active\n"
SUPPLIER = "660152208VA01"


def request(reference, account="0055500012", name="PIER NINE DINER", day="20200601"):
    return (
        f"BGN*13*{reference}*{day}~N1*8S*BLUE RIDGE POWER*1*402117583**40~N1*SJ*LANTERN ENERGY*9*{SUPPLIER}**41~"
        f"N1*8R*{name}~LIN*{reference}A*SH*EL*SH*CE~ASI*7*021~REF*12*{account}~REF*BLT*DUAL~REF*PC*DUAL~"
        "DTM*129*20200528*101500*ET~AMT*7N*1"
    )


def interchange(number, *bodies, group="GE", set_id="814"):
    sets = (f"ST*{set_id}*{n:04}~{body}~SE*{body.count('~') + 3}*{n:04}~" for n, body in enumerate(bodies, 1))
    return (
        f"ISA*00*          *00*          *14*{SUPPLIER}  *01*402117583      *200601*0915*U*00401*{number:09}*0*T*>~"
        f"GS*{group}*{SUPPLIER}*402117583*20200601*0915*{number}*X*004010~{''.join(sets)}GE*{len(bodies)}*{number}~"
        f"IEA*1*{number:09}~"
    )


def batch(number):
    """Valid; a waived rule; an impossible date; an account that is inactive for this partner; a repeat; valid."""
    return interchange(
        number,
        request(f"L{number}1"),
        request(f"L{number}2", name="PIER NINE DINER AND OYSTER BAR"),
        request(f"L{number}3", day="20200631"),
        request(f"L{number}4", account="0042871930", name="HALVORSEN BAKERY"),
        request(f"L{number}1"),
        request(f"L{number}6"),
    )


def call(path, body=None):
    answer = client.get(path) if body is None else client.post(path, body, "text/plain")
    assert answer.status_code < 300, answer.getvalue()
    answer.getvalue()
    return answer


def finish_work():
    while do_next_work():
        pass


prepare(lambda _: None)
finish_work()
admin, analyst, publisher = (User.objects.get(username=name) for name in ("admin", "analyst", "publisher"))
client = Client(headers={"Authorization": f"Api-Key {API_KEY}", "Host": "127.0.0.1"})

invoice = creating.create_from_file(INVOICE_GUIDE, "harbor-810.guide", by=analyst)
reviewing.submit(invoice, by=analyst)
invoice.refresh_from_db()
reviewing.approve(invoice, by=publisher, seen=reviewing.fingerprint(invoice))
publishing.publish(invoice, by=publisher)
call("/guides/harbor-810.pdf")

document = upload_document(io.BytesIO(as_text(edisim(made_up_guide()))), "lakeside.txt", by=analyst)
finish_work()
(imported,) = create_drafts(document, [Choice(document.guides.get(), "lakeside-814", "Lakeside")], by=analyst)

partner = TradingPartner.objects.create(
    name="Lantern",
    where="sender",
    value=SUPPLIER,
    guide="blue-ridge",
    context="utility=dvp",
    waive="short-name",
    waiver_reason="Their system cannot shorten names.",
    waiver_until=date(2999, 1, 1),
)
table = tables.add_table("Lantern's accounts", TableName("virginia", "accounts"), by=analyst)
upload = load_file(table, io.BytesIO(ACCOUNTS), "lantern.csv", by=analyst)
upload = match_headings(upload, {"account": "Number", "name": "Customer", "status": "Standing"}, by=analyst)
tables.put_into_use(table, upload, by=analyst)
tables.tie_to(table, [partner], by=analyst)
tables.grant_to(table, [ApiKey.objects.get()], by=admin)

finished = call("/api/v1/jobs?partners=true", batch(1))["Location"]
finish_work()
call(f"{finished}/997")
call(f"{finished}/reject")

cancelled = call("/api/v1/jobs?partners=true", batch(2))["Location"]
call(f"{cancelled}/cancel", "")
finish_work()

unfinished = call("/api/v1/jobs?partners=true", batch(3))["Location"]
do_next_work()  # reads the upload into three parts
do_next_work()  # judges the first
assert call(unfinished).json()["transactions"] == 2

(HOME / "harbor-810.guide").write_bytes(call("/api/v1/guides/harbor-810/download").content)
PROFILE = HOME / "blue-ridge.guide"
with graybox.History(HOME / "lantern.db", LIFETIME_DAYS) as history:
    graybox.validate(interchange(1, request("FIRST")), PROFILE, {"utility": "dvp"}, history=history).acknowledgment()

CHARGES = "BIG*20200601~SAC*C****950~SAC*C****4125"
INVOICES = interchange(4, f"{CHARGES}~TDS*5075", f"{CHARGES}~TDS*5076", group="IN", set_id="810")
DRY_RUN = "/api/v1/validate?dry_run=true"
SHELL = ["validate", "-", "--format", "json", "--guide"]
QUESTIONS = {
    "a guide with its own tables": {"path": f"{DRY_RUN}&guide=harbor-810", "body": INVOICES},
    "its records": {"path": "/api/v1/read?guide=harbor-810", "body": INVOICES},
    "a kept PDF": {"path": "/guides/harbor-810.pdf"},
    "an imported draft": {"path": f"/admin/versions/{imported.pk}/download/"},
    "its open items": {"path": f"/admin/versions/{imported.pk}/open-items/all/", "shows": ["never use again"]},
    "its document": {"path": f"/admin/versions/{imported.pk}/document/"},
    "a partner's waiver and table": {"path": f"{DRY_RUN}&partners=true", "body": batch(5)},
    "a tied table's page": {"path": table.get_absolute_url(), "shows": ["lantern.csv", "PIER NINE DINER", "Lantern"]},
    "a key's history": {"path": f"{DRY_RUN}&partners=true", "body": interchange(6, request("L11"), request("L21"))},
    "a finished job": {"path": finished},
    "a finished job's report": {"path": f"{finished}/report"},
    "a finished job's 997": {"path": f"{finished}/997"},
    "a finished job's rejects": {"path": f"{finished}/reject"},
    "a cancelled job": {"path": cancelled},
    "an unfinished job": {"path": unfinished},
    "an unfinished job's report": {"path": f"{unfinished}/report"},
    "a history file": {
        "command": [*SHELL, PROFILE.name, "--context", "utility=dvp", "--history", "lantern.db", "--dry-run"],
        "body": interchange(7, request("FIRST", day="20200602")),
    },
    "a .guide file": {"command": [*SHELL, "harbor-810.guide"], "body": INVOICES},
}
print(json.dumps(QUESTIONS))
