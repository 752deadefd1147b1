"""Read the stock sentences about how often a segment is sent: "Only one REF~Q5 will be sent per transaction"."""

import re
from typing import NamedTuple

from graybox.importing.gray_boxes.sentences import LONGEST_STOCK_SENTENCE, without_box_label
from graybox.importing.gray_boxes.value_sentences import NUMBER, number
from graybox.model import Scope

_VERB = r" (?:(?:will|may|can|must|shall) be|is|are) (?:sent|used|allowed|accepted|permitted|provided|present)"
_SENTENCE = re.compile(
    r"(?:there (?:will|may|can|must) (?:be )?(?:only be|only)|(?:send )?only|no more than|at most|a maximum of)"
    rf" (?P<most>{NUMBER}) (?:(?:occurrence|iteration|instance)s? of )?(?P<subject>.+?)(?: segments?| loops?)?"
    rf"(?:{_VERB})?(?: (?:per|for each|in each) (?P<within>.+?))?(?:{_VERB}(?: in the [\w ]+ market)?)?",
    re.IGNORECASE,
)
_TRANSACTION = re.compile(r"(?:EDI |[0-9]{3} )?transaction(?: set)?|[0-9]{3}", re.IGNORECASE)


class Count(NamedTuple):
    """At most so many in the loop around it, and perhaps in the whole transaction too."""

    most: int
    is_per_transaction: bool


def read_count(sentence: str, scope: Scope) -> Count | None:
    words = re.sub(" ?[*~] ?", "*", without_box_label(sentence).rstrip(".! "))
    if scope.element or len(words) > LONGEST_STOCK_SENTENCE or not (found := _SENTENCE.fullmatch(words)):
        return None
    node, loop, within = scope.node, scope.parent.node, found["within"]
    names = {name.lower() for name in (node.label, node.title, "this", f"the {node.label}")}
    if len(loop.variants[node.id]) == 1:
        names.add(node.id.lower())
    if found["subject"].lower() not in names or not (most := number(found["most"])):
        return None
    if not within or (within.split()[0] in (loop.id, loop.label) and within.lower().endswith("loop")):
        return Count(most, is_per_transaction=False)
    return Count(most, is_per_transaction=True) if _TRANSACTION.fullmatch(within) else None
