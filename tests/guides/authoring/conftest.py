import pytest

from graybox_guides.authoring.actions.creating import start_draft
from graybox_guides.authoring.models import Guide
from tests.support import TEXAS


@pytest.fixture
def draft(ana):
    return start_draft(Guide.objects.get(pk=TEXAS).in_force(), by=ana)
