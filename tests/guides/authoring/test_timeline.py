"""What analysts, publishers and partners see while a guide has a version in force and another to come."""

import html
import io
import re
from datetime import UTC, datetime

import pytest
from django.db import IntegrityError
from pypdf import PdfReader

from graybox_guides.authoring.actions import creating, merging, publishing, reviewing
from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.authoring.models import Version
from graybox_guides.replays.starting import start_replay
from tests.lake import LAKE, bans, day, request_numbered
from tests.site import approve


def words(reply):
    return " ".join(html.unescape(re.sub("<[^>]*>", "", reply.text)).split())


def pdf_pages(reply):
    return ["".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(reply.content)).pages]


def verdict(client, reference, query="guide=lake"):
    (result,) = client.post(f"/api/v1/validate?{query}", request_numbered(reference), "text/plain").json()[
        "transactions"
    ]
    return result["version"], result["valid"]


def review_page(client, version, user):
    client.force_login(user)
    return words(client.get(f"{version.get_absolute_url()}review/"))


def press(client, version, user, verb, **fields):
    client.force_login(user)
    return client.post(f"{version.get_absolute_url()}step/", {"do": verb, **fields}, follow=True)


@pytest.fixture
def coming(lake):
    """2.5, which bans NEW from 9 February 2030."""
    draft = lake.draft(ban="NEW")
    lake.date(draft, day(30), [("CC-25", "Ban it")])
    return lake.publish(draft)


def test_a_fix_to_the_version_in_force_leaves_next_months_rule_for_next_month(client, lake, coming):
    fix = lake.reword(lake.draft(), "early", "on time")
    page = review_page(client, fix, lake.boss)
    assert "Changes from lake 2.4" in page
    assert "2.5 takes over on 9 February 2030, without this draft's changes" in page
    assert "May reject" not in page
    assert start_replay(fix, by=lake.ana).against == lake.first
    lake.publish(fix)
    assert verdict(client, "NEW") == ("2.4.1", True)
    assert "Changes from version 2.4.1 to version 2.5" in words(client.get("/guides/lake/versions/2/redline/"))


def test_a_draft_of_a_coming_version_is_for_its_day_and_says_so_if_it_is_brought_forward(client, lake, coming):
    draft = lake.draft(coming)
    assert (draft.label, draft.effective_date) == ("2.5.1", coming.effective_date)
    lake.date(draft, None)
    page = review_page(client, draft, lake.boss)
    assert "It holds the changes of 2.5, which is not due until 9 February 2030" in page
    assert re.search("Changes from lake 2.4.*ban-new May reject what passed before", page)


def test_a_fix_is_carried_forward_into_the_coming_version_with_its_change_controls(client, lake, coming):
    fix = lake.publish(lake.draft(ban="FIX"))
    client.force_login(lake.ana)
    for page in ("/admin/", "/admin/guides/lake/"):
        assert "lake 2.5 lacks the changes of 2.4.1, and will undo them on 9 February 2030" in words(client.get(page))
    assert "This draft is 2.5 with the changes of 2.4.1" in words(
        press(client, coming, lake.ana, "carry", other=fix.pk)
    )
    assert "The draft 2.5.1 carries them forward" in words(client.get("/admin/"))
    carried = lake.publish(Version.objects.unreleased().get())
    assert (bans(carried), lake.guide.timeline().missing_fixes()) == ({"FIX", "NEW"}, [])
    assert (coming.standing, carried.standing) == ("Withdrawn", "Coming")
    assert re.search("from version 2.4.1 to version 2.5.1.*CC-25", words(client.get("/guides/lake/versions/4/")))
    lake.clock.advance(days=30)
    assert verdict(client, "FIX") == verdict(client, "NEW") == ("2.5.1", False)


def test_a_publisher_can_say_that_a_fix_is_not_needed_in_the_coming_version(lake, coming):
    merging.leave_out(coming, lake.publish(lake.draft(ban="FIX")), by=lake.boss)
    assert lake.guide.timeline().missing_fixes() == []
    assert coming.audit_entries.first().detail == "Those of lake 2.4.1."


def test_the_second_of_two_drafts_is_out_of_date_until_it_is_merged(client, lake):
    one, other = lake.draft(ban="ONE"), lake.draft(ban="TWO")
    lake.publish(one)
    with pytest.raises(RefusedError, match=r"out of date: it lacks the changes of 2\.5"):
        reviewing.submit(other, by=lake.ana)
    client.force_login(lake.ana)
    assert "Out of date" in words(client.get("/admin/")) + words(client.get(other.get_absolute_url()))
    url = f"{other.get_absolute_url()}merge/{one.pk}/"
    assert "ban-one" in words(client.get(url))
    assert "Merged the changes of 2.5." in words(client.post(url, follow=True))
    other.refresh_from_db()
    assert (bans(lake.publish(other)), other.label) == ({"ONE", "TWO"}, "2.6")


def test_a_statement_that_both_reworded_is_the_analysts_to_choose(client, lake):
    ours = lake.reword(lake.draft(ban="OURS"), "early", "by noon")
    theirs = lake.publish(lake.reword(lake.draft(ban="THEIRS"), "early", "by night"))
    client.force_login(lake.ana)
    url = f"{ours.get_absolute_url()}merge/{theirs.pk}/"
    (field,) = set(re.findall(r'name="(dispute-\w+)"', client.post(url).text))
    client.post(url, {field: "ours"})
    ours.refresh_from_db()
    assert (bans(ours), "by noon" in ours.text, "by night" in ours.text) == ({"OURS", "THEIRS"}, True, False)


def test_a_fix_whose_rule_would_read_another_segment_is_not_carried_forward_unasked(client, lake):
    parties = (
        'loop N1*8R "Customer"\n  segment N3 "Service address"\nloop N1*BT "Payer"\n  segment N3 "Billing address"\n'
    )
    start = lake.publish(lake.reword(lake.draft(), "segment SE", f"{parties}segment SE"))
    coming = lake.publish(lake.reword(lake.draft(start, on=day(30)), '  segment N3 "Service address"\n', ""))
    rule = '"Customer"\n  rule address: N3 is sent\n'
    fix = lake.publish(lake.reword(lake.draft(start), '"Customer"\n', rule))
    page = press(client, coming, lake.ana, "carry", other=fix.pk)
    assert "Some of the changes need your choice" in words(page)
    assert "would come to mean" in words(client.post(page.redirect_chain[-1][0]))
    assert "rule address" not in Version.objects.unreleased().get().text


def test_a_profile_is_offered_the_version_that_displaces_its_coming_base(client, lake, coming):
    press(client, lake.publish(lake.profile()), lake.ana, "rebase", other=coming.pk)
    replacement = lake.publish(lake.draft(coming))
    assert Version.objects.unreleased().get().newer_bases() == [replacement]


def test_an_edited_download_is_out_of_date_if_the_guide_has_moved_on(lake):
    newer = lake.publish(lake.draft(ban="NEW"))
    assert creating.create_from_file(LAKE.replace("early", "late"), "lake.guide", by=lake.ana).to_merge() == newer


def test_going_back_to_a_past_version_is_not_out_of_date(lake):
    lake.publish(lake.draft(ban="NEW"))
    assert bans(lake.publish(lake.draft(lake.first))) == set()


def test_a_profile_on_a_coming_base_waits_for_that_base(client, lake, coming):
    profile = lake.publish(lake.profile())
    assert profile.base == lake.first
    moved = creating.start_draft(profile, by=lake.ana, base=coming)
    assert moved.effective_date == coming.effective_date
    lake.date(moved, day(29))
    with pytest.raises(RefusedError, match=r"lake 2\.5, starts on 9 February 2030"):
        lake.publish(moved)
    lake.date(moved, None)
    lake.publish(moved)
    with pytest.raises(RefusedError, match=r"as the base of pond 1\.1"):
        publishing.retire(coming, by=lake.boss)
    verdicts = [verdict(client, "NEW", f"guide=pond&as_of={day(ahead)}") for ahead in (0, 29, 30)]
    assert verdicts == [("1.0", True), ("1.0", True), ("1.1", False)]


def test_a_merge_takes_over_a_move_to_a_new_base(lake):
    profile = lake.publish(lake.profile())
    draft = lake.draft(profile, ban="OWN")
    base = lake.publish(lake.draft(ban="NEW"))
    moved = lake.publish(creating.start_draft(profile, by=lake.ana, base=base))
    assert merging.merge_into(draft, moved, draft.text, by=lake.ana).base == base


def test_partners_are_told_of_a_coming_version_until_it_is_withdrawn(client, lake):
    coming = lake.publish(lake.reword(lake.draft(ban="NEW", on=day(30)), "Lake enrollment", "Lake and shore"))
    assert re.search(
        "Lake enrollment lake, version 2.4 In force.*Lake and shore lake, version 2.5 Coming on 9 February 2030",
        words(client.get("/")),
    )
    for page in ("", "inspector/"):
        assert "Version 2.5 is coming on 9 February 2030. See what changes" in words(client.get(f"/guides/lake/{page}"))
    assert lake.guide.title == "Lake enrollment"
    publishing.retire(coming, by=lake.boss)
    assert "shore" not in client.get("/").text
    page = words(client.get("/guides/lake/"))
    assert ("2.5 (withdrawn)" in page, "February" in page) == (True, False)


def test_each_page_and_pdf_says_how_its_version_stands(client, lake):
    def said(status):
        for page in ("", "inspector/", "redline/"):
            assert status.partition(",")[0] in words(client.get(f"/guides/lake/versions/2/{page}")), page
        pages = pdf_pages(client.get("/guides/lake/versions/2.pdf"))
        pages += pdf_pages(client.get("/guides/lake/versions/2/redline.pdf"))[:1]
        return all(status.replace(" ", "") in page for page in pages)

    version = lake.publish(lake.draft(ban="NEW", on=day(1)))
    assert said("Coming on 11 January 2030")
    lake.clock.advance(days=1)
    assert said("In force, effective 11 January 2030")
    lake.publish(lake.draft(version))
    assert said("Past, took effect on 11 January 2030")
    publishing.retire(version, by=lake.boss)
    assert said("Withdrawn on 11 January 2030")


def test_the_api_keeps_its_words_for_how_versions_stand(client, lake, coming):
    publishing.retire(lake.publish(lake.draft()), by=lake.boss)
    lake.publish(lake.draft())
    standings = [row["standing"] for row in client.get("/api/v1/guides/lake/versions").json()["results"]]
    assert standings == ["Scheduled", "In force", "Retired", "Superseded"]


def test_a_restored_version_is_compared_with_the_retired_one_and_no_link_is_dead(client, lake):
    def dead_links(path):
        links = set(re.findall(r'href="(/guides/[^"]*/)"', client.get(path).text))
        return [link for link in links if client.get(link).status_code != 200]

    publishing.retire(lake.first, by=lake.boss)
    assert "No version is in force today" in words(client.get("/guides/lake/versions/1/"))
    assert dead_links("/guides/lake/versions/1/") == []
    lake.publish(lake.draft(ban="NEW"))
    assert "Changes from version 2.4 to version 2.5" in words(client.get("/guides/lake/"))
    assert dead_links("/guides/lake/") == []


@pytest.mark.parametrize("change", ["date", "change control", "version replaced"])
def test_an_approval_from_a_page_that_was_open_during_a_change_does_not_count(client, lake, coming, change):
    draft = lake.draft(coming, on=day(40))
    reviewing.submit(draft, by=lake.ana)
    client.force_login(lake.boss)
    seen = re.search(r'name="seen" value="(\w+)"', client.get(f"{draft.get_absolute_url()}review/").text)[1]
    if change == "version replaced":
        publishing.retire(coming, by=lake.boss)
    else:
        reviewing.withdraw(draft, by=lake.ana)
        lake.date(draft, *([day(41)] if change == "date" else [day(40), [("CC-1", "Why")]]))
        reviewing.submit(draft, by=lake.ana)
    assert "has changed since you opened it" in words(press(client, draft, lake.boss, "approve", seen=seen))
    assert Version.objects.get(pk=draft.pk).approved_by is None


def test_an_approval_lapses_when_the_version_that_it_was_read_against_is_withdrawn(lake, coming):
    draft = lake.draft(coming, on=day(40))
    reviewing.submit(draft, by=lake.ana)
    approve(draft, lake.boss)
    publishing.retire(coming, by=lake.boss)
    with pytest.raises(RefusedError, match=r"now replace lake 2\.4, so the changes differ"):
        publishing.publish(draft, by=lake.boss)


def test_a_past_date_is_questioned_when_it_is_typed_and_when_it_passes_in_review(client, lake):
    draft = lake.draft(on=day(1))
    client.force_login(lake.ana)
    form = {"label": "2.5", "effective_date": "2029-02-01", "form-TOTAL_FORMS": 0, "form-INITIAL_FORMS": 0}
    assert "1 February 2029 has passed" in words(client.post(f"{draft.get_absolute_url()}review/", form))
    reviewing.submit(draft, by=lake.ana)
    approve(draft, lake.boss)
    lake.clock.advance(days=3)
    page = words(press(client, draft, lake.boss, "publish"))
    assert ("Its effective date has passed" in page, "Publish, starting today" in page) == (True, True)
    press(client, draft, lake.boss, "publish", start_today="")
    assert lake.guide.in_force().effective_date == day(0)


def test_a_returned_draft_says_so_with_the_comment_until_it_is_sent_again(client, lake):
    def pages():
        return [words(client.get(path)) for path in ("/admin/", draft.get_absolute_url())]

    draft = lake.draft()
    reviewing.submit(draft, by=lake.ana)
    reviewing.return_to_author(draft, by=lake.boss, comment="Too strict.")
    client.force_login(lake.ana)
    assert all("Returned" in page and "Too strict." in page for page in pages())
    reviewing.submit(draft, by=lake.ana)
    assert not any("Too strict." in page for page in pages())


@pytest.mark.parametrize(
    ("zone", "midnight"),
    [
        ("America/Chicago", datetime(2030, 3, 11, 5, tzinfo=UTC)),
        ("Pacific/Guam", datetime(2030, 3, 10, 14, tzinfo=UTC)),
    ],
)
def test_a_version_takes_over_at_midnight_in_the_sites_time_zone(client, lake, settings, zone, midnight):
    settings.TIME_ZONE = zone  # Chicago's clocks go forward on the day before
    coming = lake.publish(lake.draft(ban="NEW", on=datetime(2030, 3, 11).date()))
    lake.clock.moment = midnight
    lake.clock.advance(seconds=-1)
    fix = lake.publish(lake.draft(ban="FIX"))
    assert (verdict(client, "NEW"), coming.standing) == (("2.4.1", True), "Coming")
    lake.clock.moment = midnight
    assert (verdict(client, "NEW"), coming.standing, fix.standing) == (("2.5", False), "In force", "Past")
    assert "Changes from version 2.4.1 to version 2.5" in words(client.get("/guides/lake/"))


def test_a_published_guide_cannot_turn_into_a_library(lake):
    with pytest.raises(RefusedError, match="cannot become a library"):
        lake.publish(lake.reword(lake.draft(), "guide lake", "library lake"))


def test_the_database_itself_refuses_a_second_published_version_with_one_label(lake):
    with pytest.raises(IntegrityError):
        Version.objects.filter(pk=lake.draft().pk).update(label="2.4", status="published")
