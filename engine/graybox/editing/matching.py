"""Tell which statement of an edited text is which statement of the original, by giving both the same key."""

from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher

from graybox.editing.blocks import Block
from graybox.language import statements as s
from graybox.model import REMOVABLE, identity

Keyed = dict[object, Block]

_RENAMABLE = (s.Situation, s.Term, s.Format, s.CodeList, s.ContextKey, s.ContextValue, s.ContextGroup, s.Rule)
_MOST_COMPARISONS = 2_500


def keyed(blocks: Iterable[Block]) -> Keyed:
    """A statement goes by its name or else by what it says. Twins are told apart by their order."""
    seen: Counter[object] = Counter()
    result: Keyed = {}
    for block in blocks:
        name = _name(block) or block.meaning
        result[name, seen[name]] = block
        seen[name] += 1
    return result


def matched(blocks: Sequence[Block], original: Keyed) -> Keyed:
    """Like `keyed`, but a statement that was reworded or renamed has the key that it had in the original."""
    current = keyed(blocks)
    gone = {key: block for key, block in original.items() if key not in current}
    new = {key: block for key, block in current.items() if key not in original}
    keys = _replacements(current, new) | _successors(gone, new)
    return {keys.get(key, key): block for key, block in current.items()}


def _name(block: Block) -> object:
    match block.statement:
        case None if block.is_section:
            heading = block.children[0].statement
            return "amendment" if isinstance(heading, s.Heading) and heading.kind == "amend" else "guide"
        case s.Heading():
            return s.Heading
        case s.Remove(kind, (target,)):  # so that removing an inherited statement collides with overriding it
            return REMOVABLE[kind], target.text
    return block.statement and identity(block.statement)


def _successors(gone: Keyed, new: Keyed) -> dict[object, object]:
    """Pairs each statement that went with the most similar one that came, if that could be an edit of it."""
    if len(gone) * len(new) > _MOST_COMPARISONS:
        return {}  # an import of codes, or a rewrite: these are removals and additions
    pairs = [
        (SequenceMatcher(None, old.words.split(), block.words.split()).ratio(), key, old_key)
        for old_key, old in gone.items()
        for key, block in new.items()
        if _could_become(old, block)
    ]
    found: dict[object, object] = {}
    for _, key, old_key in sorted(pairs, key=lambda pair: -pair[0]):
        if key not in found and old_key not in found.values():
            found[key] = old_key
    return found


def _could_become(old: Block, new: Block) -> bool:
    if old.is_section or new.is_section:
        return False
    if old.statement is None or new.statement is None:  # a mistake was made or mended
        return old.words.split()[0] == new.words.split()[0]
    if type(old.statement) is not type(new.statement) or isinstance(old.statement, s.Remove | s.Include):
        return False
    old_name, new_name = identity(old.statement), identity(new.statement)
    if old_name and new_name:
        return isinstance(old.statement, _RENAMABLE) and _nameless(old) == _nameless(new)
    return not old_name


def _nameless(block: Block) -> list[str]:
    """Its words but for the first two, which are its kind and its name."""
    return block.words.removeprefix("main ").split()[2:]


def _replacements(current: Keyed, new: Keyed) -> dict[object, object]:
    """An inherited note is reworded by removing it and adding another, which goes by the one that it replaces."""
    found: dict[object, object] = {}
    for before, key in zip(current, list(current)[1:], strict=False):
        removal, statement = current[before].statement, current[key].statement
        is_pair = isinstance(removal, s.Remove) and isinstance(statement, REMOVABLE[removal.kind])
        if is_pair and before in new and key in new and not _name(current[key]):
            found[key] = "instead of", before
    return found
