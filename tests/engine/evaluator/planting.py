"""Plant one slip in a valid transaction, in each place where it can be made.

`python -m tests.engine.evaluator.planting` prints how often each kind of slip draws exactly one error.
"""

import re
from collections import Counter
from random import Random

import graybox
from graybox.analysis.lint.examples import request_of
from graybox.analysis.samples import generate
from graybox.catalog.installed import installed_catalog
from tests.support import findings

_NAMES = {"N1": (2,), "N2": (1, 2), "N3": (1,), "N4": (1,), "PER": (2,), "NM1": (3,)}


def _text(segments, count=None):
    """`segments` run from ST to SE."""
    trailer = segments[-1].split("*")
    return "".join(f"{line}~\n" for line in [*segments[:-1], f"SE*{count or len(segments)}*{trailer[2]}"])


def _with(segments, at, values):
    return _text([*segments[:at], "*".join(values).rstrip("*"), *segments[at + 1 :]])


def missing_terminators(segments):
    for at in range(1, len(segments) - 1):
        yield "".join(line + "~" * (index != at) + "\n" for index, line in enumerate(segments))


def missing_terminators_without_line_breaks(segments):
    return (text.replace("\n", "") for text in missing_terminators(segments))


def separators_inside_a_name(segments):
    for at, values in enumerate(line.split("*") for line in segments):
        for position in (position for position in _NAMES.get(values[0], ()) if position < len(values)):
            name = values[position]
            for cut in [blank.start() for blank in re.finditer(" ", name)] or [len(name) // 2][: len(name) > 2]:
                broken = f"{name[:cut]}*{name[cut:].lstrip()}"
                yield _with(segments, at, [*values[:position], broken, *values[position + 1 :]])


def values_one_element_off(segments):
    """With a separator too many or too few before it, or alone in the empty element beside it."""
    for at, values in enumerate((line.split("*") for line in segments[1:-1]), start=1):
        for position, value in enumerate(values[1:], start=1):
            before, after = values[:position], values[position + 1 :]
            if value:
                yield _with(segments, at, [*before, "", value, *after])
            if value and not before[-1]:
                yield _with(segments, at, [*before[:-1], value, *after])
            if value and after and not before[-1]:
                yield _with(segments, at, [*before[:-1], value, "", *after])
            if value and after and not after[0]:
                yield _with(segments, at, [*before, "", value, *after[1:]])


def missing_opening_segments(segments):
    for at, line in enumerate(segments):
        if line.startswith(("N1*", "LIN*", "NM1*")):
            yield _text([*segments[:at], *segments[at + 1 :]])


def swapped_segments(segments):
    for at in range(1, len(segments) - 2):
        yield _text([*segments[:at], segments[at + 1], segments[at], *segments[at + 2 :]])


def segments_out_of_place(segments):
    random = Random(len(segments))
    for at in range(1, len(segments) - 1):
        moved = [*segments[:at], *segments[at + 1 :]]
        moved.insert(min(max(at + random.choice([-5, -3, -2, 2, 3, 5]), 1), len(moved) - 1), segments[at])
        yield _text(moved)


SLIPS = {
    missing_terminators: "terminator-missing",
    missing_terminators_without_line_breaks: "terminator-missing",
    separators_inside_a_name: "separator-in-value",
    values_one_element_off: "element-misplaced",
    missing_opening_segments: "missing",
    swapped_segments: "segment-out-of-order",
    segments_out_of_place: "segment-out-of-order",
}


def segments_of(edi):
    lines = [line.strip() for line in edi.split("~")]
    ids = [line.partition("*")[0] for line in lines]
    return lines[ids.index("ST") : ids.index("SE") + 1]


def examples(catalog):
    """Each valid example of each bundled guide: its segments, and the arguments that judge it."""
    for guide in (catalog.validator(listing.id).guide for listing in catalog.listings()):
        for example in (example for example in guide.examples if not example.breaks):
            yield segments_of(example.edi), (guide.id, dict(example.context), request_of(example, guide))


def samples(catalog):
    for listing in catalog.listings():
        for sample in generate(catalog.validator(listing.id)).samples:
            if sample.valid:
                yield segments_of(sample.edi), (listing.id, sample.context, sample.request)


def errors(text, arguments):
    return [finding for finding in findings(graybox.validate(text, *arguments)) if finding.severity == "error"]


def main():
    for source in (examples, samples):
        transactions = list(source(installed_catalog()))
        for plant in SLIPS:
            counts = Counter(len(errors(text, given)) for segments, given in transactions for text in plant(segments))
            invalid = counts.total() - counts[0]
            print(f"{source.__name__:9}{plant.__name__:42}{counts[1] / invalid:7.1%} of {invalid:,}")


if __name__ == "__main__":
    main()
