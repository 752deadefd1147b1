"""What a damaged segment may have been meant to say, for choosing a guide before anything has been judged."""

from collections.abc import Iterator

from graybox.evaluator.slips.elements import edits
from graybox.evaluator.slips.lookup import Lookup
from graybox.evaluator.slips.terminators import cut_up, cuts_in
from graybox.model import Guide
from graybox.x12 import Delimiters


def likely_readings(values: list[str], element: str, delimiters: Delimiters, guide: Guide) -> Iterator[list[str]]:
    """Repaired copies of a segment that the guide would refuse. `element` is one that the guide calls for."""
    lookup = Lookup.of(guide)
    if lookup.may_accept(values):
        return
    if cuts := cuts_in(values, lookup.body_ids):
        yield next(cut_up(values, cuts, delimiters))
    yield from (edit.values for edit in edits(values, {element}, delimiters, lookup))
