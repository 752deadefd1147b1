"""From the home page to a verdict, with the partner's choices kept on the way."""

import html
import re
from urllib.parse import parse_qs, urlsplit

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from graybox_guides.authoring.actions import creating, publishing
from tests.frontend.test_partner_pages import words
from tests.site import in_force, release, rewrite
from tests.support import MOVE_IN, PASSWORD, TEXAS, VIRGINIA, changed, enveloped, transaction

pytestmark = pytest.mark.usefixtures("published")

AEP = "context.utility=aep&situation=request"
INSPECTOR = f"/guides/{VIRGINIA}/versions/1/inspector/"


def links(reply):
    return {
        words(label): html.unescape(url) for url, label in re.findall(r'<a href="([^"]+)"[^>]*>(.*?)</a>', reply.text)
    }


def suggested(reply):
    return re.findall(r'formaction="/guides/([^/]+)/', reply.text)


def next_of(url):
    return parse_qs(urlsplit(url).query)["next"][0]


@pytest.fixture
def enrollment(catalog):
    return catalog.validator(VIRGINIA).guide.examples[0].edi


@pytest.fixture
def partner(django_user_model):
    return django_user_model.objects.create_user("partner", password=PASSWORD)


def test_every_link_keeps_the_choices(client, enrollment):
    posted = client.post(INSPECTOR, {"edi": enrollment, "context.utility": "aep", "situation": "request"})
    for reply in (client.get(f"/guides/{VIRGINIA}/?{AEP}"), client.get(f"{INSPECTOR}?{AEP}"), posted):
        found = links(reply)
        assert '<option value="aep" selected>' in reply.text
        assert [name for name in ("Graybox", "Guide", "Inspector", "PDF", "Word") if AEP not in found[name]] == []
        assert next_of(found["Sign in"]).endswith(AEP)
    home = links(client.get(f"/?{AEP}"))
    assert home["Virginia 814: Enrollment Request and Response"] == f"/guides/{VIRGINIA}/?{AEP}"
    assert home["Texas SET 814_16: Move-In Request"] == f"/guides/{TEXAS}/"


def test_a_link_to_another_version_leaves_out_a_choice_that_it_lacks(client, ana, boss):
    draft = creating.start_draft(in_force(TEXAS), by=ana)
    rewrite(
        draft, "\ncontext territory", '\ncontext season "the season"\n  value hot "summer"\n\ncontext territory', ana
    )
    release(draft, ana, boss)
    found = links(client.get(f"/guides/{TEXAS}/?context.season=hot&context.territory=iou"))
    assert found["4.0A"] == f"/guides/{TEXAS}/versions/1/?context.territory=iou"
    assert links(client.get(found["Redline"]))["Guide"].endswith("/2/?context.season=hot&context.territory=iou")


def test_signing_in_leads_back_to_the_version_and_the_choices(client, settings, boss):
    settings.GRAYBOX_VALIDATION_NEEDS_KEY = True
    for address in (f"{INSPECTOR}?{AEP}", "/which-guide/"):
        assert next_of(client.get(address).url) == address
    settings.GRAYBOX_VALIDATION_NEEDS_KEY = False
    publishing.set_private(in_force(VIRGINIA).guide, True, by=boss)
    assert next_of(links(client.get(f"{INSPECTOR}?{AEP}"))["Sign in"]) == f"{INSPECTOR}?{AEP}"


@pytest.mark.parametrize(
    ("cause", "address"),
    [("asked", INSPECTOR), ("needed", INSPECTOR), ("private", INSPECTOR), ("asked", "/which-guide/")],
)
def test_a_paste_outlasts_signing_in_and_a_wrong_password(settings, boss, partner, enrollment, cause, address):
    client, x12 = Client(enforce_csrf_checks=True), enrollment.replace("HALVORSEN", '"><b>')
    settings.GRAYBOX_VALIDATION_NEEDS_KEY = cause == "needed"
    if cause == "private":
        publishing.set_private(in_force(VIRGINIA).guide, True, by=boss)
    sent = {"file": SimpleUploadedFile("a.x12", x12.encode()), "context.utility": "aep"}
    page = client.post(address, sent | ({"sign-in": ""} if cause == "asked" else {}))
    assert (page.status_code, "no-store" in page["Cache-Control"]) == (404 if cause == "private" else 200, True)
    assert client.post(address, {"edi": x12, "username": "partner", "password": PASSWORD}).status_code == 403
    for password in ("a slip", PASSWORD):
        assert "Your X12 waits" in page.text
        hidden = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', page.text)
        carried = {name: html.unescape(value) for name, value in hidden}
        cancelled = client.post(address, {**carried, "username": "", "password": "", "go-back": ""})
        assert ("</textarea>" in cancelled.text) == (cause == "asked")
        page = client.post(address, {**carried, "username": "partner", "password": password})
        assert password not in page.text
    assert f"{x12}</textarea>" in html.unescape(page.text)
    assert "Sign out partner" in page.text
    assert (carried["context.utility"], '"><b>' in x12) == ("aep", True)


def test_the_verdict_says_what_went_unchecked_and_offers_the_choice(client, ana, enrollment):
    client.force_login(ana)
    no_account = re.sub(r"REF\*12\*.*\n", "", enrollment, count=1)
    no_account = re.sub(r"SE\*(\d+)", lambda count: f"SE*{int(count[1]) - 1}", no_account)
    for url in (INSPECTOR, f"{in_force(VIRGINIA).get_absolute_url()}try/"):
        page = client.post(url, {"edi": no_account}).text
        assert re.search(r"Partly checked\. .*went unchecked: they need the utility", words(page))
        assert not re.search(r"\bValid\b", page)
        assert 'name="context.utility" value="aep"' in page
        page = client.post(url, {"edi": no_account, "context.utility": ["", "aep"]}).text
        assert "Invalid." in page
        assert 'name="context.utility" value="aep"' not in page


@pytest.mark.parametrize("stale", [{"answer": "reject"}, {"answer": "997"}, {"page": "3"}])
def test_a_stale_button_shows_the_mended_text_and_its_verdict(client, enrollment, stale):
    reply = client.post(INSPECTOR, {"edi": enrollment, "context.utility": "dvp", **stale})
    assert enrollment in html.unescape(reply.text)
    assert re.search("1 transaction, 0 with errors.*Transaction 0", words(reply.text))
    assert ('role="alert"' in reply.text) == ("answer" in stale)


def test_a_paste_suggests_its_guide_in_spite_of_a_slip_and_is_not_kept(client, caplog, django_assert_max_num_queries):
    with django_assert_max_num_queries(100) as queries:
        reply = client.post("/which-guide/", {"edi": enveloped(changed("REF*Q5", "REF*Q5**<b>-1"), MOVE_IN)})
    assert (TEXAS in suggested(reply), VIRGINIA in suggested(reply)) == (True, False)
    assert "<b>-1" not in reply.text
    assert {query["sql"].split()[0] for query in queries.captured_queries} == {"SELECT"}
    assert (caplog.text, "no-store" in reply["Cache-Control"]) == ("", True)


def test_a_paste_that_fits_nothing_is_told_why(client, settings):
    assert 'covers transaction set "850"' in words(
        client.post("/which-guide/", {"edi": transaction(set_id="850")}).text
    )
    reply = client.post("/which-guide/", {"edi": "Dear Ana"})
    assert ("Dear Ana</textarea>" in reply.text, 'role="alert"' in reply.text) == (True, True)
    settings.GRAYBOX_MAX_DIRECT_BYTES = 100
    assert "at most 100 bytes" in client.post("/which-guide/", {"edi": transaction()}).text


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("ref~q5", "Segment REF*Q5 ESI ID in the LIN loop"),
        ("A76", "Reject code A76"),
        ("REF*BLT esp", "Code ESP Consolidated billing by the retailer in REF02 of REF*BLT"),
        ("water heater", "Segment AMT*L0 Managed water heaters"),
        ("esi-id-length", "Rule esi-id-length in REF03 of REF*Q5"),
        ("<zebra>", "No guide has “<zebra>”"),
    ],
)
def test_the_catalogue_is_searched(client, query, found):
    assert found in words(client.get("/", {"q": query}).text)


def test_a_private_guide_is_found_only_after_signing_in(client, boss, partner):
    publishing.set_private(in_force(TEXAS).guide, True, by=boss)
    for is_signed_in in (False, True):
        replies = client.get("/?q=REF*Q5"), client.post("/which-guide/", {"edi": transaction()})
        assert [TEXAS in reply.text for reply in replies] == [is_signed_in] * 2
        client.force_login(partner)


def test_a_partner_changes_their_own_password_and_goes_back(client, partner):
    assert client.get("/password/").url == "/sign-in/?next=/password/"
    client.force_login(partner)
    form = {"old_password": "wrong", "new_password1": "a longer phrase", "new_password2": "a longer phrase"}
    assert "entered incorrectly" in client.post("/password/", form).text
    reply = client.post("/password/", {**form, "old_password": PASSWORD, "next": f"/?{AEP}"}, follow=True)
    assert links(reply)["Go back"] == f"/?{AEP}"
    partner.refresh_from_db()
    assert partner.check_password("a longer phrase")
