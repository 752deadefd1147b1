"""Spell a draft as X12."""

from graybox.analysis.samples.draft import in_order
from graybox.analysis.samples.levels import with_levels_linked
from graybox.tree import Instance
from graybox.x12 import value_at


def transaction_text(root: Instance) -> str:
    """From ST to SE. The trailer is worked out here, whatever the draft holds."""
    segments = [values for values in with_levels_linked(in_order(root)) if values[0] != "SE"]
    segments.append(["SE", str(len(segments) + 1), value_at(segments[0], 2) if segments else ""])
    return "".join(f"{'*'.join(values).rstrip('*')}~\n" for values in segments)
