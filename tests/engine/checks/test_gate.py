"""The fast path never changes a report. `make soak` runs this at length."""

import os
from random import Random

import pytest

from graybox.catalog.installed import installed_catalog
from tests.engine.checks.mutations import disagreements, mutated, vocabulary
from tests.support import group, interchange, transaction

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
        differing, passed = disagreements(guide, as_saved(transactions, random), context)
        assert differing[:1] == []
        assert passed > 0
