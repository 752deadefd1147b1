"""A guide for another set, as a partner reads it."""

from graybox_guides.documents.document import build_document
from graybox_guides.documents.html import Frame, document_html
from tests.support import ROOT


def test_a_tag_is_explained_and_no_column_is_empty(catalog):
    page = document_html(build_document(catalog.validator(ROOT / "examples/heron/heron-810.guide")), Frame("", []))
    credit = page.partition("Credit to the whole account</a></h3>")[2].partition("</section>")[0]
    assert "Rules call it" in credit
    assert "<code>SAC@summary</code>" in credit
    assert '<th scope="col">Code</th> <th scope="col">Given for</th>' in page
