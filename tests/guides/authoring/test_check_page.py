import pytest

from graybox_guides.authoring.actions.common import RefusedError
from tests.site import add_priority_to_example, release, rewrite
from tests.support import transaction

STRICTER = ('"Priority", optional', '"Priority", required')


def test_a_contradicting_example_is_shown_as_it_is_typed_and_blocks_publishing(client, draft, ana, boss):
    client.force_login(ana)
    url, words = draft.get_absolute_url(), "claims to be valid, but is not"
    assert words in client.post(f"{url}text/check/", {"text": draft.text.replace(*STRICTER)}).text
    rewrite(draft, *STRICTER, ana)
    assert [page for page in ("", "text/", "check/", "review/") if words not in client.get(url + page).text] == []
    with pytest.raises(RefusedError, match=words):
        release(draft, ana, boss)
    add_priority_to_example(draft, ana)
    assert "and breaks another too" in client.get(f"{url}check/").text
    assert release(draft, ana, boss).is_released


def test_coverage_is_of_the_examples_or_of_pasted_x12(client, draft, ana):
    client.force_login(ana)
    url = f"{draft.get_absolute_url()}check/"
    assert "applied in 3 examples" in client.get(url).text
    assert "applied in 2 pasted transactions" in client.post(url, {"edi": transaction() * 2}).text
    assert "There is no 814 here" in client.post(url, {"edi": "Dear Sir"}).text
    rewrite(draft, '"Priority", optional', '"Priority", optinal', ana)
    assert "<b>Error.</b> <b>Line " in client.get(url).text
