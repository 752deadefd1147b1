"""Fill a data folder as users of release 0.1.0 would, and print the questions to ask of it, as JSON.

tests/releases/record.py runs this with that release's Python. So it imports that release's modules, wherever they have
moved since.
"""

import io
import json
import os
import sys
from datetime import UTC, date, datetime
from pathlib import Path

import django
from django.utils import timezone

HOME = Path(os.environ["GRAYBOX_HOME"])
API_KEY, PASSWORD = sys.argv[1:]
VIRGINIA, TEXAS = "va-814-enrollment", "tx-814-16"

# So that the answers hold on any day, all of this happened long ago, and is kept for a lifetime.
LONG_AGO = datetime.now(UTC) - datetime(2020, 3, 2, 12, tzinfo=UTC)
LIFETIME_DAYS = 32_000
timezone.now = lambda: datetime.now(UTC) - LONG_AGO
os.environ["GRAYBOX_JOB_PART_BYTES"] = "500"  # two transactions
os.environ["DJANGO_SETTINGS_MODULE"] = "graybox_site.settings"
django.setup()

from django.contrib.auth.models import Group, Permission, User  # noqa: E402
from django.test import Client  # noqa: E402
from graybox_guides.validation.jobs.steps import do_next_step  # noqa: E402
from graybox_guides.validation.models import ApiKey  # noqa: E402
from graybox_guides.validation.partners.models import TradingPartner  # noqa: E402
from graybox_guides.validation.replays.starting import start_replay  # noqa: E402
from graybox_guides.validation.replays.steps import replay_next_source  # noqa: E402

import graybox  # noqa: E402
from graybox_guides.authoring.actions import creating, publishing, reviewing, saving  # noqa: E402
from graybox_guides.authoring.models import Guide  # noqa: E402
from graybox_guides.tables import actions as tables  # noqa: E402
from graybox_guides.tables.declarations import Slot  # noqa: E402
from graybox_guides.tables.loading import load_file  # noqa: E402
from graybox_site.first_start import prepare  # noqa: E402

PROFILE = f"""guide blue-ridge "Blue Ridge Power's profile"
  version "1.0"
  extends {VIRGINIA}

loop N1*8R
  N102
    rule short-name: has at most 20 characters
"""
SMALL_GUIDE = """guide harbor-814 "Harbor Light's enrollment"
  version "1.0"
  transaction 814 in X12 004010

segment BGN "Beginning segment", required
  BGN02 "Reference", required
    rule reference-characters: has only capitals and digits
"""
ACCOUNTS = b"account,name,status\n0042871930,HALVORSEN BAKERY,active\n0042871968,OLD FORGE CINEMA,inactive\n"
PARTIES = "N1*8S*BLUE RIDGE POWER*1*402117583**{}~N1*SJ*TIDEWATER ENERGY*9*771930446VA01**{}"


def request(reference, account="0042871930", name="HALVORSEN BAKERY", day="20200302"):
    return (
        f"BGN*13*{reference}*{day}~{PARTIES.format(40, 41)}~N1*8R*{name}~LIN*{reference}A*SH*EL*SH*CE~ASI*7*021~"
        f"REF*12*{account}~REF*BLT*DUAL~REF*PC*DUAL~DTM*129*20200227*101500*ET~AMT*7N*1"
    )


def response(reference, line):
    return (
        f"BGN*11*R{reference}*20200303***{reference}~{PARTIES.format(41, 40)}~N1*8R*HALVORSEN BAKERY~"
        f"LIN*{line}*SH*EL*SH*CE~ASI*U*021~REF*7G*A76~REF*12*0042871930"
    )


def interchange(number, *bodies):
    sets = "".join(f"ST*814*{n:04}~{body}~SE*{body.count('~') + 3}*{n:04}~" for n, body in enumerate(bodies, 1))
    return (
        f"ISA*00*          *00*          *14*771930446VA01  *01*402117583      *200302*0915*U*00401*{number:09}*0*T*>~"
        f"GS*GE*771930446VA01*402117583*20200302*0915*{number}*X*004010~{sets}GE*{len(bodies)}*{number}~"
        f"IEA*1*{number:09}~"
    )


def batch(number):
    """Valid; an unknown account; an impossible date; an inactive account; a repeated reference; valid."""
    return interchange(
        number,
        request(f"J{number}1"),
        request(f"J{number}2", account="0099999999"),
        request(f"J{number}3", day="20200231"),
        request(f"J{number}4", account="0042871968", name="OLD FORGE CINEMA"),
        request(f"J{number}1"),
        request(f"J{number}6"),
    )


def staff(name, *groups):
    user = User.objects.create_user(name, password=PASSWORD, is_staff=True)
    user.groups.set(Group.objects.filter(name__in=groups))
    return user


def edited(guide_id, old, new, label, effective=None):
    version = creating.start_draft(Guide.objects.get(pk=guide_id).in_force(), by=analyst)
    assert old in version.text
    saving.save_text(version, version.text.replace(old, new, 1), by=analyst, revision=version.revision, summary="Edit")
    saving.describe(version, by=analyst, label=label, effective_date=effective, change_controls=[("CC-7", "Agreed")])
    version.refresh_from_db()
    return version


def published(version):
    reviewing.submit(version, by=analyst)
    version.refresh_from_db()
    reviewing.approve(version, by=publisher, revision=version.revision)
    return publishing.publish(version, by=publisher)


def call(path, body=None):
    answer = client.get(path) if body is None else client.post(path, body, "text/plain")
    assert answer.status_code < 300, answer.getvalue()
    answer.getvalue()
    return answer


os.environ["GRAYBOX_ADMIN_PASSWORD"] = PASSWORD
prepare(print)
admin, analyst = User.objects.get(), staff("analyst", "Analyst", "Table keeper")
publisher = staff("publisher", "Reviewer", "Publisher")
analyst.user_permissions.add(Permission.objects.get(codename="view_job"))
analyst = User.objects.get(pk=analyst.pk)

CUSTOMER = '  N102 "Customer name", required\n'
BGN02 = '  BGN02 "Transaction reference", required\n'
published(edited(VIRGINIA, BGN02, BGN02 + "    rule short-reference: has at most 12 characters\n", "2.4"))
published(
    edited(TEXAS, CUSTOMER, CUSTOMER + "    rule short-name: has at most 40 characters\n", "5.0", date(2999, 1, 1))
)
published(creating.create_from_file(PROFILE, "blue-ridge.guide", by=analyst))
published(creating.create_from_file(SMALL_GUIDE, "harbor-814.guide", by=analyst))
draft = edited(
    VIRGINIA, "    example REF*11*", "    rule supplier-account: required on request\n    example REF*11*", "2.5"
)

prefix = API_KEY.partition(".")[0]
hashed = ApiKey.objects.key_generator.hash(API_KEY)
key = ApiKey.objects.create(
    id=f"{prefix}.{hashed}", prefix=prefix, hashed_key=hashed, name="gateway", history_days=LIFETIME_DAYS
)
client = Client(headers={"Authorization": f"Api-Key {API_KEY}", "Host": "127.0.0.1"})
table = tables.add_table("Blue Ridge accounts", Slot("virginia", "accounts"), by=analyst)
tables.put_into_use(table, load_file(table, io.BytesIO(ACCOUNTS), "accounts.csv", by=analyst), by=analyst)
tables.grant_to(table, [key], by=admin)
TradingPartner.objects.create(
    name="Tidewater", where="sender", value="771930446VA01", guide="blue-ridge", context="utility=dvp"
)

QUERY = f"guide={VIRGINIA}&context.utility=dvp"
call(f"/api/v1/validate?{QUERY}&answer=997", interchange(1, request("FIRST")))
call("/guides/harbor-814.pdf")

finished = call(f"/api/v1/jobs?{QUERY}", batch(2))["Location"]
while do_next_step():
    pass
call(f"{finished}/997")
call(f"{finished}/reject")
start_replay(draft, [finished.rpartition("/")[2]], by=analyst)
while replay_next_source():
    pass

unfinished = call("/api/v1/jobs?partners=true", batch(3))["Location"]
do_next_step()  # reads the upload into three parts
do_next_step()  # judges the first
assert call(unfinished).json()["transactions"] == 2

(HOME / "blue-ridge.guide").write_bytes(call("/api/v1/guides/blue-ridge/download").content)
with graybox.History(HOME / "history.db", LIFETIME_DAYS) as history:
    graybox.validate(interchange(1, request("FIRST")), VIRGINIA, {"utility": "dvp"}, history=history).acknowledgment()

LONG_NAME = request("NAME", name="HALVORSEN BAKERY AND COFFEE HOUSE")
AGAIN = interchange(4, request("FIRST", day="20200304"), response("FIRST", "OTHER"))
DRY_RUN = "/api/v1/validate?dry_run=true"
SHELL = ["validate", "-", "--context", "utility=dvp", "--format", "json"]
QUESTIONS = {
    "a published edit": {"path": f"{DRY_RUN}&{QUERY}", "body": interchange(5, request("A" * 13))},
    "the version before it": {"path": f"{DRY_RUN}&{QUERY}&version=2.3", "body": interchange(5, request("A" * 13))},
    "the list of versions": {"path": f"/api/v1/guides/{VIRGINIA}/versions"},
    "the published page": {"path": f"/guides/{VIRGINIA}/", "shows": ["CC-7", "12 characters"]},
    "a scheduled version, not yet": {"path": f"/api/v1/guides/{TEXAS}"},
    "a scheduled version, on its day": {"path": f"/api/v1/guides/{TEXAS}?as_of=2999-01-01"},
    "a profile": {"path": f"{DRY_RUN}&guide=blue-ridge&context.utility=dvp", "body": interchange(5, LONG_NAME)},
    "a draft": {"path": f"/admin/versions/{draft.pk}/download/"},
    "a draft's workbench": {"path": f"/admin/versions/{draft.pk}/", "shows": ["2.5"]},
    "a replay": {"path": f"/admin/versions/{draft.pk}/replay/", "shows": ["supplier-account", "would now fail", "J26"]},
    "a key's history": {"path": f"{DRY_RUN}&{QUERY}", "body": AGAIN},
    "a table": {"path": f"{DRY_RUN}&{QUERY}", "body": batch(6)},
    "a table's page": {"path": table.get_absolute_url(), "shows": ["accounts.csv", "OLD FORGE CINEMA", "gateway"]},
    "a trading partner": {"path": f"{DRY_RUN}&partners=true", "body": interchange(5, LONG_NAME)},
    "a kept PDF": {"path": "/guides/harbor-814.pdf"},
    "a finished job": {"path": finished},
    "a finished job's report": {"path": f"{finished}/report"},
    "a finished job's 997": {"path": f"{finished}/997"},
    "a finished job's rejects": {"path": f"{finished}/reject"},
    "an unfinished job": {"path": unfinished},
    "an unfinished job's report": {"path": f"{unfinished}/report"},
    "a history file": {"command": [*SHELL, "--guide", VIRGINIA, "--history", "history.db", "--dry-run"], "body": AGAIN},
    "a .guide file": {"command": [*SHELL, "--guide", "blue-ridge.guide"], "body": interchange(5, LONG_NAME)},
}
print(json.dumps(QUESTIONS))
