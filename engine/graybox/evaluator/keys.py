"""The keys of a transaction or a loop, where one label may have several values, as under two meter loops."""

MOST_VALUES = 5
"""For one label. Keys are for a person; a record has every value."""


def numbered_keys(sent: list[tuple[str, str]]) -> dict[str, str]:
    """From labels and values, in order. A label's further values are "Meter #2" and so on, and then a count."""
    if len(keys := dict(sent)) == len(sent):
        return keys
    distinct: dict[str, list[str]] = {label: [] for label in keys}
    for label, value in dict.fromkeys(sent):
        distinct[label].append(value)
    keys = {}
    for label, (first, *others) in distinct.items():
        keys[label] = first
        for number, value in enumerate(others[: MOST_VALUES - 1], start=2):
            keys[f"{label} #{number}"] = value
        if len(others) >= MOST_VALUES:
            keys[f"{label}, others"] = f"{len(others) + 1 - MOST_VALUES:,} more"
    return keys
