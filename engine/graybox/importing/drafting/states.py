"""A guide that several states share has a gray box for each: "PA Use", "NJ Use". The state is then a context key."""

import re
from collections.abc import Iterator

from graybox.importing.drafting.box_sentences import Sentence
from graybox.importing.drafting.tree import DraftTree
from graybox.importing.gray_boxes.sentences import starts_with_usage
from graybox.importing.gray_boxes.suggestions import STATE, states_in
from graybox.language import Word
from graybox.language import statements as s

_SAME_AS = re.compile(r"same as ([A-Z]{2})(?: use)?(?: above)?\.?", re.IGNORECASE)
_USE = re.compile(r"\w Use\b")


class States:
    def __init__(self, tree: DraftTree) -> None:
        labels = dict.fromkeys(each.label for line in tree.walk() for each in line.box if _USE.search(each.label))
        states = list(dict.fromkeys(state for label in labels for state in states_in(label)))
        self._states = states if len(states) > 1 else []
        self._labels = labels if self._states or len({label.lower() for label in labels}) > 1 else {}
        if self._states:
            key = tree.add(s.ContextKey(Word(STATE), "the state"))
            for state in states:
                key.add(s.ContextValue(Word(state), state.upper()))

    def is_labelled(self, sentence: Sentence) -> bool:
        """Whether its gray box is for just some of the guide's users."""
        return sentence.label in self._labels

    def refers_to_another(self, words: str) -> bool:
        found = _SAME_AS.fullmatch(words)
        return found is not None and found[1].lower() in self._states

    def frames(self, sentences: list[Sentence]) -> Iterator[tuple[str, list[Sentence]]]:
        """The sentences of each group of states that say the same, after the condition that names those states."""
        common = [each for each in sentences if not self.is_labelled(each)]
        # A box such as "DE Use for one utility" or "Gas Use" makes no rule, since nothing says whom it is for.
        unclear = [
            each for each in sentences if self.is_labelled(each) and not (self._states and states_in(each.label))
        ]
        by_state = {state: list[Sentence]() for state in self._states}
        for sentence in sentences:
            same = _SAME_AS.fullmatch(sentence.text)
            for state in states_in(sentence.label) if self._states else ():
                by_state[state] += by_state.get(same[1].lower(), [sentence])[:] if same else [sentence]
        alike: dict[tuple[str, ...], list[str]] = {}
        for state, own in by_state.items():
            alike.setdefault(tuple(each.words for each in own), []).append(state)
        if len(alike) < 2 and not unclear:
            yield "", [*common, *next(iter(by_state.values()), [])]
        else:
            # Where the states differ, a usage that names none of them may be for just some.
            yield "", [each for each in common if not (each.row.label or starts_with_usage(each.text))]
            for group in alike.values():
                yield f"{STATE} is {' or '.join(group)}", by_state[group[0]]
        for first, *others in alike.values():  # by now the caller has read the first state's sentences
            for other in others:
                for sentence, read in zip(by_state[other], by_state[first], strict=True):
                    sentence.is_rule = read.is_rule
