"""Spell a draft as X12."""

from graybox.analysis.samples.draft import COMPONENT, DELIMITERS, in_order
from graybox.analysis.samples.levels import with_levels_linked
from graybox.analysis.samples.realistic import DAY
from graybox.tree import Instance
from graybox.x12 import Transaction, TransactionSet, value_at

_PARTIES = ("SAMPLESENDER", "SAMPLERECEIVER")


def transaction_text(root: Instance) -> str:
    """From ST to SE. The trailer is worked out here, whatever the draft holds."""
    segments = [values for values in with_levels_linked(in_order(root)) if values[0] != "SE"]
    segments.append(["SE", str(len(segments) + 1), value_at(segments[0], 2) if segments else ""])
    return "".join(f"{'*'.join(values).rstrip('*')}~\n" for values in segments)


def as_transaction(text: str, standard: TransactionSet) -> Transaction:
    """Without the cost of the reader, for a draft that is judged many times."""
    return Transaction(text.removesuffix("~\n"), 0, 1, DELIMITERS, None, None, standard.id, "", [])


def enveloped(text: str, standard: TransactionSet, number: int, *, is_request: bool = False) -> str:
    """As an interchange that is marked as test data."""
    sender, receiver = reversed(_PARTIES) if is_request else _PARTIES
    blank, day = " " * 10, f"{DAY:%Y%m%d}"
    group = standard.functional_group or "ZZ"  # a guide that names none takes any
    return (
        f"ISA*00*{blank}*00*{blank}*ZZ*{sender:15}*ZZ*{receiver:15}*{day[2:]}*0915*{standard.interchange_standard}"
        f"*{standard.interchange_version}*{number:09}*0*T*{COMPONENT}~\n"
        f"GS*{group}*{sender}*{receiver}*{day[-standard.group_date_length :]}*0915*{number}"
        f"*X*{standard.version}~\n{text}GE*1*{number}~\nIEA*1*{number:09}~\n"
    )
