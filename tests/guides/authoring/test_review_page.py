"""Nothing that is typed on a draft's review page is lost, and an old page undoes nobody's work."""

import re

from graybox_guides.authoring.actions import reviewing
from graybox_guides.authoring.actions.creating import create_from_file
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Status
from graybox_guides.authoring.views.review import changes_between
from tests.guides.authoring.test_timeline import press, words
from tests.lake import day


def opened(client, lake, draft):
    """Gives a function that sends the page as it is now, with some fields changed."""
    client.force_login(lake.ana)
    url = f"{draft.get_absolute_url()}review/"
    shown = re.search(r'name="shown" value="(\w+)"', client.get(url).text)[1]
    form = {"label": draft.label, "shown": shown, "form-TOTAL_FORMS": 1, "form-INITIAL_FORMS": 0}

    def send(**fields):
        reply = client.post(url, {**form, **fields}, follow=True)
        draft.refresh_from_db()
        return reply

    return send


def test_a_date_that_was_typed_but_not_saved_goes_to_review_with_the_draft(client, lake):
    draft = lake.draft()
    send = opened(client, lake, draft)
    assert "Soon, please." in words(send(do="submit", effective_date=day(-1), comment="Soon, please."))
    assert draft.status == Status.DRAFT
    send(do="submit", effective_date=day(30))
    assert (draft.status, draft.effective_date) == (Status.IN_REVIEW, day(30))


def test_an_old_page_does_not_undo_a_colleagues_details_unasked(client, lake):
    draft = lake.draft()
    send = opened(client, lake, draft)
    lake.date(draft, day(30), [("CC-1", "Agreed")])
    assert "Nothing changed." in words(send())
    refusal = send(label="3.0")
    assert "effective 9 February 2030 and change control CC-1 (Agreed)" in words(refusal)
    assert (draft.label, draft.effective_date, draft.change_controls.count()) == ("2.5", day(30), 1)
    send(label="3.0", shown=refusal.context["details"].shown)
    assert (draft.label, draft.effective_date) == ("3.0", None)


def test_the_comment_on_a_refused_step_is_back_in_its_box(client, lake):
    reviewing.submit(draft := lake.draft(), by=lake.ana)
    page = press(client, draft, lake.boss, "approve", seen="an older page", comment="Fine <now>").text
    assert "Fine &lt;now&gt;</textarea>" in page


def test_a_draft_of_a_guide_with_no_label_of_its_own_starts_with_no_changes(lake):
    cover = '  market lake\n  publisher "The board"\n  revision "2.3", dated 2008: "The first."'
    lake.publish(lake.reword(lake.draft(), "  market lake", cover))
    pond = lake.publish(create_from_file('guide pond "Pond"\n  extends lake\n', "pond.guide", by=lake.ana))
    draft = lake.draft(pond)
    assert (changes_between(pond, draft), compiled(draft).guide.prose.publisher) == ([], "The board")


def test_a_base_that_is_only_coming_is_not_said_to_have_moved_on(client, lake):
    profile = lake.profile()
    lake.publish(lake.draft(on=day(30)))
    client.force_login(lake.ana)
    assert "Its base moves on to lake 2.5 on 9 February 2030" in words(client.get(profile.get_absolute_url()))
