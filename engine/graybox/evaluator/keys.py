"""The keys of a transaction or a loop, where one label may have several values, as under two meter loops."""

from collections.abc import Sequence

MOST_VALUES = 5
"""For one label. Keys are for a person; a record has every value."""


def numbered_keys(labels: Sequence[tuple[str, int]], values: Sequence[str]) -> dict[str, str]:
    """Each label comes with the index of its value. Its further values are "Meter #2" and so on, and then a count."""
    keys: dict[str, str] = {}
    further: dict[str, dict[str, None]] = {}
    for label, index in labels:
        if label not in keys:
            keys[label] = values[index]
        elif values[index] != keys[label]:
            further.setdefault(label, {})[values[index]] = None
    return _with_further(keys, further) if further else keys


def _with_further(firsts: dict[str, str], further: dict[str, dict[str, None]]) -> dict[str, str]:
    keys = {}
    for label, first in firsts.items():
        keys[label] = first
        if label in further:
            for number, value in enumerate(further[label], start=2):
                if number > MOST_VALUES:
                    keys[f"{label}, others"] = f"{len(further[label]) + 1 - MOST_VALUES:,} more"
                    break
                keys[f"{label} #{number}"] = value
    return keys
