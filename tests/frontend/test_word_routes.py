"""A guide, its redline and its differences as Word files, and what the site adds to a document's history."""

import pytest

from graybox_guides.authoring.actions import creating, publishing, saving
from graybox_guides.documents.word import DOCX_TYPE
from tests.guides.publishing.printing import W, word_part
from tests.site import in_force, release, rewrite
from tests.support import TEXAS

pytestmark = pytest.mark.usefixtures("published")


def publish(label, old, new, ana, boss):
    draft = creating.start_draft(in_force(TEXAS), by=ana)
    saving.describe(draft, by=ana, label=label, effective_date=None, change_controls=[(f"CC-{label}", "Clearer.")])
    draft.refresh_from_db()
    rewrite(draft, old, new, ana)
    return release(draft, ana, boss)


def text_of(reply):
    assert reply["Content-Type"] == DOCX_TYPE
    return "".join(word_part(reply.content).itertext())


def test_a_bundled_guide_has_its_own_date_and_is_reduced_in_word_too(client):
    text = text_of(client.get(f"/guides/{TEXAS}.docx?context.territory=iou"))
    assert "Dated2 November 2020StatusIn force, on this site since" in text
    assert "1.03 July 2000The first edition." in text
    assert "Reduced to what applies when the territory" in text


def test_the_redline_is_tracked_and_the_history_goes_on(client, ana, boss):
    publish("5.0", '"Priority", optional', '"Urgency", optional', ana, boss)
    latest = publish("5.1", '"Urgency", optional', '"Haste", optional', ana, boss)
    assert "CC-5.0: Clearer.4.0A2 November 2020" in text_of(client.get(f"/guides/{TEXAS}.docx"))
    assert "/versions/3/redline.docx?from=1" in client.get(f"/guides/{TEXAS}/redline/?from=1").text
    body = word_part(client.get(f"/guides/{TEXAS}/redline.docx?from=1").content)
    assert {"Priority", "4.0A"} <= {"".join(mark.itertext()) for mark in body.iter(f"{W}del")}
    assert body.find(f".//{W}ins").get(f"{W}author") == "CC-5.0, CC-5.1"
    publishing.set_private(latest.guide, True, by=boss)
    assert {client.get(f"/guides/{TEXAS}{form}").status_code for form in (".docx", "/redline.docx")} == {404}


def test_a_profiles_differences_are_tracked_against_its_base(client):
    assert "differs from uig-814" in text_of(client.get("/guides/ca-sdge-814/differences.docx"))
