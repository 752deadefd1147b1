"""The fast path never changes a report. `make soak` runs this at length."""

import os
from random import Random

import pytest

from graybox.catalog.installed import installed_catalog
from graybox.samples import generate
from tests.engine.checks.mutations import assert_same_reports, mutated, vocabulary
from tests.random_guides import random_guide
from tests.support import compile_guide, group, interchange, texas, transaction

IDS = [listing.id for listing in installed_catalog().listings()]
MUTATIONS = int(os.environ.get("MUTATIONS", "2400"))
BATCH = 2000


def as_saved(transactions, random):
    text = random.choice(["".join(transactions), interchange(group(*transactions)).replace("^", ">")])
    return text.translate(str.maketrans(random.choice([{}, {}, {"\n": ""}, {"~": ""}, {"*": "|", "~": "\x1c"}])))


@pytest.mark.parametrize("guide_id", IDS)
def test_mutated_transactions_get_the_same_report_with_and_without_the_gate(catalog, guide_id):
    guide, random = catalog.validator(guide_id).guide, Random(guide_id)
    words, bodies = vocabulary(guide), [example.edi.split("~\n")[1:-2] for example in guide.examples]
    for start in range(0, MUTATIONS // len(IDS), BATCH):
        count = min(BATCH, MUTATIONS // len(IDS) - start)
        context = {
            key.name: random.choice(key.choices) for key in guide.context_keys.values() if start and random.randrange(4)
        }
        transactions = [transaction(mutated(random.choice(bodies), words, random), f"{n:04}") for n in range(count)]
        assert assert_same_reports(guide, as_saved(transactions, random), context) > 0


@pytest.mark.parametrize("part", range(4))
def test_so_do_those_of_small_random_guides(part):
    passed = 0
    for seed in range(part, max(MUTATIONS // 2000, 12), 4):
        validator, random = compile_guide(random_guide(seed)), Random(seed)
        words, samples = vocabulary(validator.guide), generate(validator).samples
        bodies = [sample.edi.split("~\n")[1:-2] for sample in samples if sample.valid]
        transactions = [transaction(mutated(random.choice(bodies), words, random), f"{n:04}") for n in range(150)]
        data, context = as_saved(transactions, random), random.choice(samples).context
        passed += assert_same_reports(validator.guide, data, context)
    assert passed > 0


def test_what_the_gate_learns_in_one_context_is_not_used_in_another(monkeypatch):
    monkeypatch.setattr("graybox.checks.validator.WARM_UP", 0)
    territories = ["iou", "iou", "muni-coop", "iou"]
    verdicts = [texas(transaction(), context={"territory": territory}).valid for territory in territories]
    assert verdicts == [True, True, False, True]
