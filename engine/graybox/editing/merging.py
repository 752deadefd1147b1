"""Combine two people's changes to one guide, statement by statement.

Changes to different statements always merge. A statement that both changed differently is a `Dispute`.
"""

import hashlib
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from difflib import SequenceMatcher

from graybox.editing.blocks import Block, read_blocks
from graybox.editing.edit import CONTAINERS, bare, comes_before
from graybox.editing.matching import Keyed, keyed, matched
from graybox.language import GuideError, own_lines
from graybox.language import statements as s
from graybox.model import handle


@dataclass(frozen=True)
class Wording:
    """A statement as one of the texts has it, and the line there that it starts on."""

    text: str
    line: int


@dataclass(frozen=True)
class Dispute:
    """`place` names the statements around it. A side that does not have the statement is None.

    With no `place` and a `reason`, it is the whole text, which could not be read as statements.
    """

    place: tuple[str, ...]
    original: Wording | None
    ours: Wording | None
    theirs: Wording | None
    reason: str = ""

    @property
    def id(self) -> str:
        """It changes with either wording, so a choice never settles something that the chooser did not see."""
        wordings = [side and side.text for side in (self.original, self.ours, self.theirs)]
        return hashlib.sha256(repr((self.place, wordings)).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Merge:
    """`text` has all that could be merged, and their side of each dispute that is left."""

    text: str
    disputes: tuple[Dispute, ...] = ()


def merge(original: str, ours: str, theirs: str, choices: Mapping[str, str] | None = None) -> Merge:
    """`choices` settles disputes: it gives "ours" or "theirs" for a dispute's id. No text need compile."""
    if original in (ours, theirs) or ours == theirs:
        return Merge(theirs if ours == original else ours)
    merger = _Merger(choices or {})
    try:
        (old, old_end), (our, our_end), (their, their_end) = map(read_blocks, (original, ours, theirs))
    except GuideError as error:
        whole = Dispute((), Wording(original, 1), Wording(ours, 1), Wording(theirs, 1), reason=str(error))
        return Merge(ours if merger.prefers_ours(whole) else theirs, tuple(merger.disputes))
    lines = [line for section in merger.children(old, our, their, ()) for line in section.written("")]
    return Merge("\n".join([*lines, *_comments(old_end, our_end, their_end)]), tuple(merger.disputes))


class _Merger:
    def __init__(self, choices: Mapping[str, str]) -> None:
        self._choices = choices
        self._is_over_a_base = False
        self.disputes: list[Dispute] = []

    def prefers_ours(self, dispute: Dispute) -> bool:
        if (choice := self._choices.get(dispute.id)) not in ("ours", "theirs"):
            self.disputes.append(dispute)
        return choice == "ours"

    def children(
        self, old: Sequence[Block], ours: Sequence[Block], theirs: Sequence[Block], place: tuple[str, ...]
    ) -> tuple[Block, ...]:
        original = keyed(old)
        our, their = matched(ours, original), matched(theirs, original)
        order = _order(original, our, their)
        merged = (self._block(original.get(key), our.get(key), their.get(key), place) for key in order)
        return tuple(filter(None, merged))

    def _block(
        self, old: Block | None, ours: Block | None, theirs: Block | None, place: tuple[str, ...]
    ) -> Block | None:
        if ours is None or theirs is None:
            return self._one_sided(old, ours, theirs, place)
        if ours.is_section:
            self._is_over_a_base = _is_over_a_base(ours)
        if not _have_children_in_common(old, ours, theirs):
            if old and old.content in (ours.content, theirs.content):
                return theirs if ours.content == old.content else ours
            return theirs if ours.content == theirs.content else self._settled(old, ours, theirs, place)
        opening = _own_lines(old, ours, theirs)
        if opening is None:
            heads = [block and replace(block, children=()) for block in (old, ours, theirs)]
            opening = self._settled(heads[0], heads[1], heads[2], place) or theirs
        inner = (
            (*place, handle(opening.statement))
            if opening.statement and not isinstance(opening.statement, s.Heading)
            else place
        )
        children = self.children(old.children if old else (), ours.children, theirs.children, inner)
        above = _comments(old.above if old else (), ours.above, theirs.above)
        return replace(opening, above=above, children=children)

    def _one_sided(
        self, old: Block | None, ours: Block | None, theirs: Block | None, place: tuple[str, ...]
    ) -> Block | None:
        """One side added the statement, or removed it."""
        survivor = ours or theirs
        if old is None or survivor is None:
            return survivor
        if survivor.content == old.content:
            return None
        if not (self._is_over_a_base and old.statement and _is_bare(old.statement)):
            return self._settled(old, ours, theirs, place)
        # In a profile, a line that only names an inherited segment comes and goes with what is under it.
        emptied = replace(old, children=())
        merged = self._block(old, ours or emptied, theirs or emptied, place)
        return merged if merged and (merged.children or merged.meaning != old.meaning) else None

    def _settled(
        self, old: Block | None, ours: Block | None, theirs: Block | None, place: tuple[str, ...]
    ) -> Block | None:
        return ours if self.prefers_ours(Dispute(place, _wording(old), _wording(ours), _wording(theirs))) else theirs


def _have_children_in_common(old: Block | None, ours: Block, theirs: Block) -> bool:
    """Two examples that only share a title have none, and neither have a segment and the line that removes it."""
    if isinstance(ours.statement, s.Remove) != isinstance(theirs.statement, s.Remove):
        return False
    return old is not None or not isinstance(ours.statement, s.Example | s.RejectDraft)


def _own_lines(old: Block | None, ours: Block, theirs: Block) -> Block | None:
    """The block whose own lines hold both changes, if there is one."""
    if old and ours.lines == old.lines:
        return theirs
    if old and theirs.meaning == old.meaning:
        return ours
    if ours.meaning == theirs.meaning or (old and ours.meaning == old.meaning):
        return theirs
    our, their = ours.statement, theirs.statement
    if not (isinstance(our, CONTAINERS) and type(their) is type(our)):
        return None
    # A segment's title, usage and repetition are separate facts, which only share a line.
    original = old.statement if old and type(old.statement) is type(our) else bare(our)
    values = {}
    for name in (field.name for field in fields(our) if field.compare):
        was, mine, other = (getattr(statement, name) for statement in (original, our, their))
        if was not in (mine, other) and mine != other:
            return None
        values[name] = other if mine == was else mine
    both = replace(our, **values)
    comments = [f"{theirs.indent}# {comment}" for comment in both.comments]
    return replace(theirs, statement=both, lines=(*comments, *own_lines(both, theirs.indent)))


def _order(original: Keyed, ours: Keyed, theirs: Keyed) -> list[object]:
    """Their order, with each statement that we added or moved placed after the last one before it that nobody moved."""
    shared = original.keys() & ours.keys() & theirs.keys()
    left_by_us, left_by_them = (_unmoved(original, side, shared) for side in (ours, theirs))
    left_by_us |= (ours.keys() & theirs.keys()) - shared
    anchors = left_by_us - (shared - left_by_them)
    following: dict[object, list[object]] = {None: []}
    last: object = None
    for key in ours:
        if key in anchors:
            last = key
        elif key not in left_by_us:
            following.setdefault(last, []).append(key)
    order: list[object] = []
    waiting = deque(following[None])
    for key, block in theirs.items():
        if key in ours and key not in left_by_us:
            continue
        while waiting and (key in anchors or not _stays_ahead(block, ours[waiting[0]])):
            order.append(waiting.popleft())
        order.append(key)
        waiting += following.get(key, ())
    return [*order, *waiting]


def _unmoved(original: Keyed, side: Keyed, shared: set[object]) -> set[object]:
    before, after = ([key for key in keys if key in shared] for keys in (original, side))
    runs = SequenceMatcher(None, before, after, autojunk=False).get_matching_blocks()
    return {key for run in runs for key in after[run.b : run.b + run.size]}


def _stays_ahead(theirs: Block, ours: Block) -> bool:
    """Of two statements that were put in the same place."""
    return not (theirs.statement and ours.statement) or comes_before(theirs.statement, ours.statement)


def _comments(old: tuple[str, ...], ours: tuple[str, ...], theirs: tuple[str, ...]) -> tuple[str, ...]:
    """Comments and blank lines are never disputed: if both changed them, both are kept."""
    if old in (ours, theirs):
        return theirs if ours == old else ours
    return (*theirs, *(line for line in ours if line.strip() and line not in (*old, *theirs)))


def _is_over_a_base(section: Block) -> bool:
    heading = section.children[0]
    settings = [child.statement.key for child in heading.children if isinstance(child.statement, s.Setting)]
    return "extends" in settings or (isinstance(heading.statement, s.Heading) and heading.statement.kind == "amend")


def _is_bare(statement: s.Statement) -> bool:
    return isinstance(statement, CONTAINERS) and statement == bare(statement)


def _wording(block: Block | None) -> Wording | None:
    return Wording("\n".join(replace(block, above=()).written("")), block.line) if block else None
