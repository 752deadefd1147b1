import io
import json
import zipfile

import pytest

from graybox_guides.publishing import editions
from tests.support import TEXAS

pytestmark = pytest.mark.usefixtures("published")


def test_a_guides_page_offers_its_samples_which_are_made_only_once(client, monkeypatch):
    address = f"/guides/{TEXAS}/samples.zip"
    assert "samples.zip" in client.get(f"/guides/{TEXAS}/").content.decode()
    first = client.get(address)
    archive = zipfile.ZipFile(io.BytesIO(first.content))
    index = json.loads(archive.read("index.json"))
    assert index
    assert {entry["file"] for entry in index} <= set(archive.namelist())
    monkeypatch.delattr(editions, "generate")
    assert client.get(address).content == first.content
