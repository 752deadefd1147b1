"""Distinct, realistic traffic for any guide, grown from its own examples.

Each example gives many shapes, by leaving out or repeating what may be left out or repeated. Each transaction takes a
shape at random and fills it with new names, numbers and dates. With `any_order`, it also sends the variants of each
segment and loop, such as its REFs and N1s, in an order of its own.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from datetime import date, timedelta
from itertools import chain, count, groupby, islice
from random import Random
from string import ascii_uppercase

import graybox
from graybox.catalog import installed_catalog
from graybox.evaluator import NOTHING_SUPPLIED
from graybox.tree import Instance
from graybox.x12 import Transaction, read

Shape = list[str]
"""The segments between ST and SE, in which `{n}` stands for a value that changes."""

_SHAPES_PER_EXAMPLE = 40
_GROUP_SIZE = 5000
_FIRST = (
    "MARISOL",
    "DESMOND",
    "NOOR",
    "IMOGEN",
    "AUGUST",
    "TEO",
    "WREN",
    "KAVYA",
    "LUCIANO",
    "BEATRIX",
    "OMAR",
    "YUKI",
)
_LAST = ("OKAFOR", "VARGA", "HALVORSEN", "TRELAWNY", "NGUYEN", "CASTILLO", "ABERNATHY", "PATEL", "KOWALSKI", "DUBOIS")
_STREETS = ("PECAN HOLLOW LN", "STOCKYARD AVE", "TOBACCO ROW", "MILL POND RD", "N HARBOR BLVD", "COTTON GIN RD")
FAULTS: dict[str, Callable[[str], str]] = {
    "missing segment": lambda value: value,
    "unknown qualifier": lambda _: "ZZ",
    "missing element": lambda _: "",
    "wrong value": lambda _: "ZZ",
    "bad character": lambda value: value[:-1] + "`",
    "too long": lambda value: value + "0" * 80,
}
"""Each kind is as likely as any other."""


class Traffic:
    def __init__(
        self, guide: str, context: Mapping[str, str] | None = None, seed: int = 1, *, any_order: bool = False
    ) -> None:
        self.guide, self.context = guide, dict(context or {})
        self._random = Random(seed)
        self._any_order = any_order
        self._trees: dict[tuple[str, ...], Instance] = {}
        catalog = installed_catalog()
        ids = [item.id for item in catalog.listings() if guide in (item.id, item.market)]
        guides = [catalog.validator(guide_id).guide for guide_id in ids]
        self.standard = guides[0].standard
        bodies = [example.edi.split("~\n")[1:-2] for each in guides for example in each.examples if not example.breaks]
        self._shapes = [shape for body in bodies if self._is_clean(body) for shape in self._shapes_of(body)]

    def transactions(self, faulty: float = 0, kinds: Collection[str] = FAULTS) -> Iterator[list[str]]:
        """Without end. That share of them has one fault."""
        random = self._random
        while True:
            shape = random.choice(self._shapes)
            body = self._filled(self._reordered(shape) if self._any_order else shape)
            yield self._with_a_fault(body, kinds) if random.random() < faulty else body

    def file(self, size: int, faulty: float = 0, accounts: int = 1, kinds: Collection[str] = FAULTS) -> Iterator[str]:
        """One interchange, in pieces. With `accounts`, each transaction takes in the LIN loops of so many."""
        version, bodies = self.standard, self.transactions(faulty, kinds)
        parties, day = "01*614882307      *01*183529049      ", "20260302"[-version.group_date_length :]
        yield f"ISA*00*{'':10}*00*{'':10}*{parties}*260302*0915*U*{version.interchange_version}*000000101*0*T*^~\n"
        groups = range(0, size, _GROUP_SIZE)
        for number, start in enumerate(groups, start=1):
            yield f"GS*GE*614882307*183529049*{day}*0915*{number}*X*{version.version}~\n"
            for serial in range(1, (length := min(_GROUP_SIZE, size - start)) + 1):
                yield _transaction(_merged(list(islice(bodies, accounts))), serial)
            yield f"GE*{length}*{number}~\n"
        yield f"IEA*{len(groups)}*000000101~\n"

    def _reordered(self, shape: Shape) -> Shape:
        if (key := tuple(shape)) not in self._trees:
            (sample,) = (
                each for each in read(_transaction(self._filled(shape), 1), {}) if isinstance(each, Transaction)
            )
            self._trees[key] = installed_catalog().validator(self.guide).run(sample, NOTHING_SUPPLIED)[0].root
        _, *positions, _ = self._positions_in(self._trees[key])  # without the ST and the SE
        return [shape[position - 2] for position in positions]

    def _positions_in(self, loop: Instance) -> Iterator[int]:
        members = sorted(chain.from_iterable(loop.members.values()), key=lambda member: member.position)
        for _, variants in groupby(members, key=lambda member: member.node and member.node.slot):
            for member in self._random.sample(listed := list(variants), len(listed)):
                yield member.position
                yield from self._positions_in(member)

    def _with_a_fault(self, body: list[str], kinds: Collection[str]) -> list[str]:
        """At any place where that kind of change makes a fault. Without such a place, of another kind."""
        random = self._random
        for kind in random.sample(list(kinds), len(kinds)):
            for at in random.sample(range(len(body)), len(body)):
                changed = self._damaged(body[at], kind)
                if not self._is_clean(faulty := [*body[:at], *filter(None, [changed]), *body[at + 1 :]]):
                    return faulty
        raise AssertionError(f"No change makes a fault under {self.guide}.")

    def _damaged(self, segment: str, kind: str) -> str:
        values = segment.split("*")
        qualifier = self.standard.segments[values[0]].qualifier
        sent = (position for position, value in enumerate(values) if position and value)
        if positions := [position for position in sent if (position == qualifier) == (kind == "unknown qualifier")]:
            position = self._random.choice(positions)
            values[position] = FAULTS[kind](values[position])
        return "" if kind == "missing segment" else "*".join(values).rstrip("*")

    def _shapes_of(self, body: list[str]) -> Iterator[Shape]:
        shape = body
        for value in dict.fromkeys(value for segment in body for value in segment.split("*")[2:] if _kind(value)):
            pattern = rf"(?<=\*){re.escape(value)}(?=\*|$)"
            trial = [re.sub(pattern, f"{{{value}}}", segment) for segment in shape]
            if all(self._is_clean(self._filled(trial)) for _ in range(3)):
                shape = trial
        for _ in range(_SHAPES_PER_EXAMPLE):
            varied = shape
            for _ in range(4):
                trial, at = varied.copy(), self._random.randrange(len(varied))
                del trial[at]
                varied = trial if self._is_clean(self._filled(trial)) else varied
            yield self._with_more_meters(varied)

    def _with_more_meters(self, shape: Shape) -> Shape:
        starts = [at for at, segment in enumerate(shape) if segment.startswith(("NM1", "LIN"))]
        for start, end in zip(starts, [*starts[1:], len(shape)], strict=False):
            if shape[start].startswith("NM1") and "{" in shape[start]:
                copies = [
                    line.replace("}", "9" * n + "}")
                    for n in range(1, self._random.randint(1, 3))
                    for line in shape[start:end]
                ]
                trial = [*shape[:end], *copies, *shape[end:]]
                return trial if self._is_clean(self._filled(trial)) else shape
        return shape

    def _filled(self, shape: Shape) -> list[str]:
        made: dict[str, str] = {}

        def new_value(match: re.Match[str]) -> str:
            return made.get(match[1]) or made.setdefault(match[1], self._like(match[1]))

        return re.sub("{([^}]*)}", new_value, "~".join(shape)).split("~")

    def _like(self, value: str) -> str:
        random = self._random
        match _kind(value):
            case "date":
                return f"{date(2026, 1, 1) + timedelta(random.randrange(365)):%Y%m%d}"
            case "street":
                return f"{random.randint(1, 9999)} {random.choice(_STREETS)}"
            case "name":
                last, first, initial = map(random.choice, (_LAST, _FIRST, ascii_uppercase))
                return f"{last}{',' * (',' in value)} {first} {initial}"
        return re.sub("[0-9]+", lambda digits: f"{random.randrange(10 ** len(digits[0])):0{len(digits[0])}}", value)

    def _is_clean(self, body: list[str]) -> bool:
        (result,) = graybox.validate(_transaction(body, 1), self.guide, self.context).transactions
        return not result.findings


def _kind(value: str) -> str | None:
    patterns = {"date": "2026[01][0-9]{3}", "street": "[0-9]+ .*", "number": ".*[0-9]{4}.*", "name": "[A-Z]+,? [A-Z ]+"}
    return next((kind for kind, pattern in patterns.items() if re.fullmatch(pattern, value)), None)


def _merged(bodies: list[list[str]]) -> list[str]:
    """The first one's heading, then everyone's LIN loops, numbered afresh."""
    if len(bodies) == 1:
        return bodies[0]
    starts = [
        next(at for at, segment in enumerate(body) if segment.startswith(("LIN", "REF", "DTM", "NM1")))
        for body in bodies
    ]
    numbers = count(1)
    loops = (segment for body, start in zip(bodies, starts, strict=True) for segment in body[start:])
    renumbered = (re.sub(r"^LIN\*[^*]*", lambda _: f"LIN*{next(numbers)}", segment) for segment in loops)
    return [*bodies[0][: starts[0]], *renumbered]


def _transaction(body: list[str], serial: int) -> str:
    return "~\n".join([f"ST*814*{serial:04}", *body, f"SE*{len(body) + 2}*{serial:04}", ""])
