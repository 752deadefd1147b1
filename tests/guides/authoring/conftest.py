import difflib

import pytest

from graybox_guides.authoring.actions.creating import start_draft
from graybox_guides.authoring.models import Guide
from graybox_guides.authoring.views.base import address
from tests.guides.authoring.forms import index_of
from tests.support import TEXAS


@pytest.fixture
def draft(ana):
    return start_draft(Guide.objects.get(pk=TEXAS).in_force(), by=ana)


@pytest.fixture
def post(client, ana):
    """Posts a form about the named item at a place, and gives the lines that came and went."""
    client.force_login(ana)

    def send(version, at, item=None, form=None, **data):
        before, query = version.text, {"item": index_of(version, at, item)} if item else {}
        reply = client.post(address("edit" if form else "rearrange", version, at=at, form=form, **query), data)
        version.refresh_from_db()
        send.reply = reply
        return [
            line for line in difflib.ndiff(before.split("\n"), version.text.split("\n")) if line[0] in "+-" and line[2:]
        ]

    return send
