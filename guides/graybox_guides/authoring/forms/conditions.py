"""Any number of conditions, each chosen in a row of its own and joined to the rows above by a word.

"or" gives an alternative to the row above. "and" starts a further demand, and "unless" starts an exception. So the rows
`when A`, `or B`, `and C`, `unless D` mean: (A or B) and C, unless D.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from django import forms

from graybox.language import clause, condition_text, parse
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import Scope
from graybox_guides.authoring.forms.items import ItemForm
from graybox_guides.authoring.forms.menus import Choices

MOST_ROWS = 100

_FIRST_WORDS = [(word, word) for word in ("when", "unless")]
_LATER_WORDS = [(word, word) for word in ("and", "or", "unless")]


class Row(NamedTuple):
    word: str
    condition: c.Condition


class ConditionsForm(ItemForm):
    """There is always one empty row at the end. The page's script adds another when it is filled."""

    def add_rows(
        self, guards: Sequence[s.Guard], menu: list[tuple[str, Choices]], scope: Scope, *, label: str, empty: str
    ) -> list[str]:
        """Returns the names of the new fields. Whatever the menu lacks of the present guards is added to it."""
        offered = {value for _, choices in menu for value, _ in choices}
        rows = list(_rows(guards, offered))
        present = {condition_text(row.condition): clause(row.condition, scope) for row in rows}
        if others := [(value, said) for value, said in present.items() if value not in offered]:
            menu = [("As it is written", others), *menu]
        for number, row in enumerate(rows, start=1):
            self.initial.update({f"word_{number}": row.word, f"condition_{number}": condition_text(row.condition)})
        filled = [number for number in range(1, MOST_ROWS) if self.data.get(f"condition_{number}")]
        self._numbers = range(1, max([len(rows), 1, *filled]) + 2)
        for number in self._numbers:
            is_first = number == 1
            self.fields[f"word_{number}"] = forms.ChoiceField(
                label=label if is_first else "Joined by",
                choices=_FIRST_WORDS if is_first else _LATER_WORDS,
                required=False,
            )
            self.fields[f"condition_{number}"] = forms.ChoiceField(
                label="Condition" if is_first else f"Condition {number}",
                choices=[("", empty if is_first else "nothing more"), *menu],
                required=False,
            )
        return [f"{name}_{number}" for number in self._numbers for name in ("word", "condition")]

    def chosen(self) -> tuple[list[c.Condition], list[c.Condition]]:
        """The conditions that must all hold, and the exceptions, of which none may."""
        parts: list[list[list[c.Condition]]] = [[]]
        for number in self._numbers:
            if text := self.cleaned_data.get(f"condition_{number}"):
                word = self.cleaned_data.get(f"word_{number}")
                if word == "unless":
                    parts.append([])
                if word != "or" or not parts[-1]:
                    parts[-1].append([])
                parts[-1][-1].append(parse_condition(text))
        demands, *exceptions = ([joined("or", alternatives) for alternatives in part] for part in parts)
        return demands, [joined("and", exception) for exception in exceptions]


def joined(word: Literal["and", "or"], conditions: Sequence[c.Condition]) -> c.Condition:
    return conditions[0] if len(conditions) == 1 else c.Junction(word, tuple(conditions))


def parse_condition(text: str) -> c.Condition:
    (rule,) = parse(f"optional when {text}").statements
    assert isinstance(rule, s.Rule)
    return rule.guards[0].condition


def _rows(guards: Iterable[s.Guard], offered: set[str]) -> Iterator[Row]:
    def parts(word: str, condition: c.Condition) -> Sequence[c.Condition]:
        if isinstance(condition, c.Junction) and condition.word == word and condition_text(condition) not in offered:
            return condition.conditions
        return [condition]

    word = "when"
    for guard in sorted(guards, key=lambda guard: ("on", "when", "unless").index(guard.word)):
        word = "unless" if guard.word == "unless" else word
        for demand in parts("and", guard.condition):
            for alternative in parts("or", demand):
                yield Row(word, alternative)
                word = "or"
            word = "and"
