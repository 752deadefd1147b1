import html
import io
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pypdfium2 import PdfDocument

from graybox.catalog.installed import installed_catalog
from graybox.model.scope import Scope
from graybox_guides.authoring.actions import creating, publishing, saving
from graybox_guides.documents.anchors import anchor
from graybox_guides.publishing.models import KeptPdf
from tests.site import add_priority_to_example, in_force, release, rewrite
from tests.support import MOVE_IN, PASSWORD, TEXAS, VIRGINIA, changed, enveloped, transaction

pytestmark = pytest.mark.usefixtures("published")

IDS = [listing.id for listing in installed_catalog().listings()]
FORMS = ("/", ".pdf", ".xlsx", "/inspector/", "/redline/", "/redline.pdf")
HOSTILE = "<script>alert(1)</script> #panic() =1+1"


def words(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def part(page, place):
    return words(page.partition(f'id="{anchor(place)}">')[2].partition("</section>")[0])


def pdf_text(reply):
    return "".join("".join(page.get_textpage().get_text_bounded().split()) for page in PdfDocument(reply.content))


@pytest.fixture
def revised(ana, boss):
    draft = creating.start_draft(in_force(TEXAS), by=ana)
    saving.describe(draft, by=ana, label="5.0", effective_date=None, change_controls=[("2026-114", HOSTILE)])
    draft.refresh_from_db()
    rewrite(draft, '"Priority", optional', f'"{HOSTILE}", required\n    note "{HOSTILE}"', ana)
    rewrite(draft, '"Priority code", required', '"=HYPERLINK(1)", required', ana)
    add_priority_to_example(draft, ana)
    return release(draft, ana, boss)


def test_every_rule_element_and_code_of_every_guide_is_served(client, catalog):
    for guide_id in IDS:
        page, guide = client.get(f"/guides/{guide_id}/").text, catalog.validator(guide_id).guide
        text, ids = words(page), re.findall(r' id="([^"]+)"', page)
        anchors = set(ids)
        for place in Scope.of(guide).places():
            assert {anchor(place.place), *(anchor(place.place, rule.id) for rule in place.rules)} <= anchors
            named = [rule for rule in place.rules if rule.statement.id or rule.statement.guards]
            lists = [guide.code_lists[name] for rule in place.rules for name in rule.lists_used]
            codes = [
                code for codes in (*lists, *([place.element.codes] if place.element else [])) for code in codes.entries
            ]
            wanted = [f"{place.sentence(rule)} {rule.id}" for rule in named]
            wanted += [f"{(code.last or code.values[-1]).text} {code.title}" for code in codes]
            assert [each for each in wanted if each not in text] == []
        assert len(ids) == len(anchors)
        assert set(re.findall(r'href="#([^"]+)"', page)) <= anchors
        assert "Unofficial" in text
    catalogue = client.get("/").text
    assert [guide_id for guide_id in IDS if f"/guides/{guide_id}/" not in catalogue] == []
    assert client.get(f"/guides/{TEXAS}.pdf").content.startswith(b"%PDF")


def test_virginia_for_aep_has_its_conditions_resolved(client):
    page = client.get(f"/guides/{VIRGINIA}/?context.utility=aep").text
    assert "Usage Required" in part(page, "LIN/REF*Q5")
    assert "Not used on a request or an accept." in part(page, "LIN/REF*12")
    assert "the utility is" not in part(page, "LIN/REF*Q5") + part(page, "LIN/REF*12")
    request = client.get(f"/guides/{VIRGINIA}/?context.utility=aep&situation=request").text
    assert part(request, "LIN/REF*12").endswith("Not used. account-number")
    assert "whentheutilityisAEP" in pdf_text(client.get(f"/guides/{VIRGINIA}.pdf?context.utility=aep"))
    assert client.get(f"/guides/{VIRGINIA}/?context.utility=acme").status_code == 400


def test_an_extension_has_a_view_of_its_differences(client):
    assert "REF*NU" in client.get("/guides/ca-sdge-814/differences/").text
    assert "REF*NU" in pdf_text(client.get("/guides/ca-sdge-814/differences.pdf"))
    assert client.get(f"/guides/{TEXAS}/differences/").status_code == 404


def test_each_version_keeps_its_address_and_its_bytes(client, revised):
    first = client.get(f"/guides/{TEXAS}/versions/1.pdf").content
    assert "Past, took effect on" in client.get(f"/guides/{TEXAS}/versions/1/").text
    assert client.get(f"/guides/{TEXAS}/versions/1.pdf").content == first == bytes(KeptPdf.objects.get().content)
    assert client.get(f"/guides/{TEXAS}.pdf").content == client.get(f"/guides/{TEXAS}/versions/2.pdf").content != first


def test_the_summary_of_changes_and_the_redline_tell_what_may_now_be_rejected(client, revised):
    for page in ("", "redline/", "redline/?from=1&to=2"):
        text = words(client.get(f"/guides/{TEXAS}/{page}").text)
        assert re.search("2026-114.*Was optional; now required.*May reject what passed before", text)
    assert "Was required; now optional" in client.get(f"/guides/{TEXAS}/redline/?from=2&to=1").text


def test_markup_and_formulas_in_a_guide_stay_text(client, revised):
    for page in ("/", "/redline/"):
        reply = client.get(f"/guides/{TEXAS}{page}")
        assert HOSTILE in html.unescape(reply.text)
        assert "<script>alert" not in reply.text
    for page in (".pdf", "/redline.pdf"):
        assert HOSTILE.replace(" ", "") in pdf_text(client.get(f"/guides/{TEXAS}{page}")).replace("\u200b", "")
    sheet = openpyxl.load_workbook(io.BytesIO(client.get(f"/guides/{TEXAS}.xlsx").content)).active
    assert [cell.data_type for row in sheet.rows for cell in row if cell.value == "=HYPERLINK(1)"] == ["s"]


def test_a_private_guide_is_hidden_on_every_route_until_a_partner_signs_in(client, revised, boss, django_user_model):
    publishing.set_private(revised.guide, True, by=boss)
    pages = [f"/guides/{TEXAS}{version}{form}" for version in ("", "/versions/2") for form in FORMS]
    assert {client.get(page).status_code for page in pages} == {404}
    assert TEXAS not in client.get("/").text + client.get("/api/v1/guides").text
    assert client.post("/api/v1/validate?guide=texas", transaction(), "text/plain").status_code == 400
    django_user_model.objects.create_user("partner", password=PASSWORD)
    client.post("/sign-in/", {"username": "partner", "password": PASSWORD})
    assert {(reply.status_code, "private" in reply["Cache-Control"]) for reply in map(client.get, pages)} == {
        (200, True)
    }


def test_a_draft_is_previewed_with_a_watermark_and_only_by_staff(client, ana):
    draft = creating.start_draft(in_force(TEXAS), by=ana)
    assert client.get(f"{draft.get_absolute_url()}preview.pdf").status_code == 302
    client.force_login(ana)
    assert client.get(f"/guides/{TEXAS}/versions/{draft.number}/").status_code == 404
    assert "DRAFT" in client.get(f"{draft.get_absolute_url()}preview/").text
    assert "DRAFT" in pdf_text(client.get(f"{draft.get_absolute_url()}preview.pdf"))


def test_the_inspector_puts_invalid_transactions_first_and_keeps_nothing(client, caplog, django_assert_max_num_queries):
    data = enveloped(*[MOVE_IN] * 60, changed("REF*SU", f"REF*SU*{HOSTILE[:8]}"))
    url = f"/guides/{TEXAS}/inspector/"
    with django_assert_max_num_queries(6) as queries:
        reply = client.post(url, {"file": SimpleUploadedFile("a.x12", data.encode("utf-16") + b"\0\0")})
    assert {query["sql"].split()[0] for query in queries.captured_queries} == {"SELECT"}
    assert (caplog.text, "no-store" in reply["Cache-Control"]) == ("", True)
    assert re.search(r"61 transactions, 1 with errors.*?Invalid Transaction 0061.*Page 1 of 3", words(reply.text))
    assert "*<script>" not in reply.text
    assert "REF02 Who sends the bill ESP Consolidated billing by the retailer" in words(reply.text)
    assert "AK9*P*61*61*60" in client.post(url, {"edi": data, "answer": "997"}).text


def test_the_inspector_takes_an_example_with_its_request(client):
    text = words(client.get(f"/guides/{VIRGINIA}/inspector/?example=example-3").text)
    assert "Partly checked. 1 transaction, 0 with errors" in text
    assert "For want of the request" not in text


def test_publish_writes_a_static_site_without_a_database(tmp_path):
    command = [Path(sys.executable).with_name("graybox"), "publish", TEXAS, "--out", tmp_path / "site"]
    subprocess.run(command, env={"GRAYBOX_HOME": str(tmp_path / "home")}, check=True)
    page = (tmp_path / "site" / "index.html").read_text(encoding="utf-8")
    assert "esi-id-characters" in page
    files = re.findall(r'(?:href|src)="([^#"]+)"', page)
    assert f"{TEXAS}.pdf" in files
    assert [name for name in files if not (tmp_path / "site" / name).is_file()] == []
    assert not (tmp_path / "home").exists()
