"""The interchange that a sample comes in. Rules may read it, so a draft is judged in it too."""

from functools import lru_cache

from graybox.analysis.samples.realistic import DAY
from graybox.x12 import Delimiters, Group, Interchange, Transaction, TransactionSet

COMPONENT = ">"
DELIMITERS = Delimiters("*", COMPONENT, "~")

_PARTIES = ("SAMPLESENDER", "SAMPLERECEIVER")


def as_transaction(text: str, standard: TransactionSet) -> Transaction:
    """Without the cost of the reader, for a draft that is judged many times."""
    group = _group(enveloped("", standard, 1))
    return Transaction(text.removesuffix("~\n"), 0, 1, DELIMITERS, group, group.interchange, standard.id, "", [])


@lru_cache(maxsize=16)
def _group(envelopes: str) -> Group:
    isa, gs, *_ = (segment.split("*") for segment in envelopes.split("~\n"))
    return Group(gs, 2, DELIMITERS, Interchange(isa, 1, DELIMITERS, "\n"))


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
