"""Properties of random guides that carry their own tables. `make soak` runs these at length."""

import os
from random import Random

import pytest

from graybox.analysis.diff import compare
from graybox.analysis.samples import generate
from graybox.language import format_document, parse
from tests.engine.evaluator.mutations import assert_same_reports, mutated, vocabulary
from tests.engine.own_tables import SHIPMENT, compiled, interchange, judged
from tests.random_invoices import random_invoice, random_invoice_guide

SEEDS = range(max(int(os.environ.get("MUTATIONS", "0")) // 1000, 5))


def traffic(guide, random, count):
    words, version = vocabulary(guide), guide.standard.version
    bodies = (("810", "\n".join(mutated(random_invoice(random), words, random))) for _ in range(count))
    isa11 = "U" if version == "004010" else "^"
    return interchange(("IN", version, *bodies), isa11=isa11, isa12=version[:5]).replace("*T*:", "*T*>")


@pytest.mark.parametrize("seed", SEEDS)
def test_the_fast_path_changes_no_report(seed):
    random = Random(seed)
    guide = compiled(random_invoice_guide(random)).guide
    assert assert_same_reports(guide, traffic(guide, random, 150), {}) > 0


@pytest.mark.parametrize("seed", SEEDS)
def test_a_formatted_guide_parses_to_the_same_model(seed):
    text = random_invoice_guide(Random(seed))
    formatted = format_document(parse(text))
    assert parse(formatted) == parse(text)
    assert compare(compiled(text).guide, compiled(formatted).guide) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_a_change_of_attributes_that_is_called_harmless_rejects_nothing_new(seed):
    random = Random(seed)
    lines = random_invoice_guide(random).splitlines()
    old = compiled("\n".join(lines))
    edi = traffic(old.guide, random, 40)
    before = judged(old, edi).transactions
    swaps = [(" M ", " O "), (", M,", ", O,"), ("1/15", "1/18"), ("1/6]", "1/7]"), ("max 2,", "max 3,")]
    swaps += [("max 25", "max 2"), ("050", "075"), ("1/30", "2/30"), (", syntax P0810", ""), (" AN ", " R ")]
    for was, now in random.sample(swaps + [swap[::-1] for swap in swaps[:2]], 4):
        if places := [at for at, line in enumerate(lines) if was in line and "[" in line and "IT101" not in line]:
            at = random.choice(places)
            new = compiled("\n".join([*lines[:at], lines[at].replace(was, now), *lines[at + 1 :]]))
            if not any(change.may_reject for change in compare(old.guide, new.guide)):
                after = judged(new, edi).transactions
                assert all(two.valid for one, two in zip(before, after, strict=True) if one.valid), lines[at]


@pytest.mark.parametrize("text", [SHIPMENT, random_invoice_guide(Random(1))], ids=["levels", "invoice"])
def test_samples_use_every_segment_and_hold_in_their_envelopes(text):
    validator = compiled(text)
    samples = generate(validator).samples
    reports = [judged(validator, sample.edi) for sample in samples]
    assert [report.valid for report in reports] == [sample.valid for sample in samples]
    sent = {line.partition("*")[0] for sample in samples if sample.valid for line in sample.edi.splitlines()}
    assert sent >= {node.id for node in validator.guide.root.walk() if node.id}
