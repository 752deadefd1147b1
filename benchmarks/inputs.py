"""The files that the speed trials read."""

import re
from dataclasses import dataclass, replace
from functools import cache
from urllib.parse import urlencode

import graybox
from benchmarks.traffic import Traffic
from graybox.catalog import installed_catalog


@dataclass(frozen=True)
class Market:
    name: str
    guide: str
    context: tuple[tuple[str, str], ...] = ()
    size: int = 10_000
    accounts: int = 1
    any_order: bool = False

    @property
    def query(self) -> str:
        return urlencode({"guide": self.guide, **{f"context.{key}": value for key, value in self.context}})

    @property
    def options(self) -> list[str]:
        return ["--guide", self.guide, *(f"--context={key}={value}" for key, value in self.context)]

    def is_valid(self, data: bytes, request: bytes | None = None) -> bool:
        return graybox.validate(data, self.guide, dict(self.context), request).valid

    def accept(self, data: bytes, request: bytes | None = None) -> None:
        """Fail on a refusal, which may be quick and would flatter the figure."""
        if not self.is_valid(data, request):
            raise AssertionError(f"Valid {self.name} traffic was found invalid.")


TEXAS = Market("Texas", "tx-814-16", (("territory", "iou"),), size=50_000)
TEXAS_IN_ANY_ORDER = replace(TEXAS, name="Texas in any order", any_order=True)
VIRGINIA = Market("Virginia", "va-814-enrollment", (("utility", "dvp"),))
NEW_HAMPSHIRE = Market("New Hampshire (15 accounts each)", "nh-814", (("sender", "utility"),), size=1000, accounts=15)
MARKETS = (
    TEXAS,
    VIRGINIA,
    Market("NAESB", "naesb"),
    Market("California UIG", "uig-814"),
    Market("California SDG&E", "ca-sdge-814"),
    NEW_HAMPSHIRE,
)


def scaled(size: float, scale: float) -> int:
    return max(2, int(size * scale))


@cache
def traffic(market: Market) -> Traffic:
    return Traffic(market.guide, dict(market.context), any_order=market.any_order)


@cache
def file_of(market: Market, size: int, faulty: float = 0, accounts: int | None = None) -> bytes:
    return "".join(traffic(market).file(size, faulty, accounts or market.accounts)).encode()


def exchanges(market: Market, size: int) -> tuple[bytes, bytes]:
    """Responses and their requests: the guide's own pairs of examples, with new references and account numbers."""
    examples = {example.title: example for example in installed_catalog().validator(market.guide).guide.examples}
    pairs = [
        (example.edi, examples[example.answers].edi)
        for example in examples.values()
        if example.answers and not example.breaks and example.context.items() >= set(market.context)
    ]
    responses, requests = zip(*([_numbered(edi, n) for edi in pairs[n % len(pairs)]] for n in range(size)), strict=True)
    return "".join(responses).encode(), "".join(requests).encode()


def _numbered(edi: str, number: int) -> str:
    edi = re.sub(r"(?m)^((?:ST|SE)\*[0-9]+\*)[0-9]+", rf"\g<1>{number + 1:04}", edi)
    return re.sub(r"(?m)^(?:BGN|LIN|REF\*12)\*.*", lambda line: re.sub("[0-9]{9,}", f"{number:09}", line[0]), edi)
