"""A valid transaction's fields fit the schema, write a valid transaction with the same values, and read back alike."""

import pytest
from jsonschema import Draft202012Validator, FormatChecker

from graybox.analysis.samples import generate
from graybox.catalog import OneGuide, installed_catalog
from graybox.records import Envelope, Records, Written, json_schema
from graybox.validation import Validation
from graybox.x12 import BY_CLOCK, Transaction, read
from tests.random_guides import random_guide
from tests.support import ROOT, TEXAS, compile_guide, findings

EXAMPLE_GUIDES = [path for path in sorted((ROOT / "examples").rglob("*.guide")) if "plugin" not in path.parts]


def values_of(text):
    """Of each segment between the ST and the SE. Variants may come in any order."""
    (transaction,) = (event for event in read(text, {}) if isinstance(event, Transaction))
    split = transaction.delimiters.components
    return sorted([split(value) for value in values] for values in transaction.segments()[1:-1])


def check(validator, cases):
    schemas = {
        describe: Draft202012Validator(json_schema(validator.guide, describe=describe), format_checker=FormatChecker())
        for describe in (False, True)
    }
    assert cases
    for number, (edi, context, request) in enumerate(cases):
        validation, describe = Validation(OneGuide(validator), context, request), number % 3 == 2
        parties = (
            ("01:614882307", "UTILITY") if number % 2 and validator.guide.standard.functional_group else (None,) * 2
        )
        (record,) = Records(validation, edi, describe=describe)
        schemas[describe].validate(record.fields)
        written = Written(validation, Envelope(*parties, 7, BY_CLOCK), [record.fields])
        assert written.valid, (edi, [finding.message for finding in findings(written)])
        assert values_of(written.text) == values_of(edi)
        (again,) = Records(validation, written.text, describe=describe)
        assert again.fields == record.fields


def examples_of(validator):
    texts = {example.title: example.edi for example in validator.guide.examples}
    return [(one.edi, one.context, texts.get(one.answers)) for one in validator.guide.examples if not one.breaks]


def samples_of(validator):
    return [(one.edi, one.context, one.request) for one in generate(validator).samples if one.valid]


@pytest.mark.parametrize(
    "guide", [*(listing.id for listing in installed_catalog().listings()), *EXAMPLE_GUIDES], ids=str
)
def test_a_guides_examples_round_trip(catalog, guide):
    validator = catalog.validator(guide)
    check(validator, examples_of(validator))


@pytest.mark.parametrize("guide", [TEXAS, "naesb-814-enrollment-confirmation"])
def test_generated_samples_round_trip(catalog, guide):
    validator = catalog.validator(guide)
    check(validator, samples_of(validator))


@pytest.mark.parametrize("seed", range(10))
def test_the_samples_of_a_random_guide_round_trip(seed):
    validator = compile_guide(random_guide(seed))
    Draft202012Validator.check_schema(json_schema(validator.guide))
    check(validator, samples_of(validator))
