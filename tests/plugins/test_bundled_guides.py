"""What holds for every bundled guide."""

import pytest

import graybox
from graybox.catalog.installed import installed_catalog
from graybox.language.formatter import format_document
from graybox.language.parser import parse
from graybox.model.scope import Scope
from tests.support import ROOT, findings

IDS = [listing.id for listing in installed_catalog().listings()]
FILES = sorted((ROOT / "plugins").glob("*/*.guide"))


def test_every_plugin_loads(catalog):
    assert catalog.plugins.problems == []


@pytest.mark.parametrize("guide_id", IDS)
def test_examples_get_the_verdict_that_they_claim(catalog, guide_id):
    examples = {example.title: example for example in catalog.validator(guide_id).guide.examples}
    assert any(example.breaks is None for example in examples.values())
    for example in examples.values():
        request = examples[example.answers].edi if example.answers else None
        report = graybox.validate(example.edi, guide_id, example.context, request)
        assert [finding.rule for finding in findings(report)] == ([example.breaks] if example.breaks else []), (
            example.title
        )


@pytest.mark.parametrize("guide_id", IDS)
def test_every_rule_has_an_english_sentence(catalog, guide_id):
    scopes = Scope.of(catalog.validator(guide_id).guide).walk()
    sentences = [
        place.sentence(rule) for scope in scopes for place in (scope, *scope.elements()) for rule in place.rules
    ]
    assert sentences
    assert [text for text in sentences if not (text[0].isupper() and text.endswith(".")) or "  " in text] == []


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_the_text_is_in_the_standard_layout(path):
    text = path.read_text(encoding="utf-8")
    assert format_document(parse(text)) == text
