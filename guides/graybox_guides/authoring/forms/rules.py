"""Build the common rules from menus, with nothing typed in the guide language."""

import re
from itertools import count
from typing import Any

from django import forms

from graybox.guide.scope import Scope
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.language.formatter import condition_text, own_lines, quote
from graybox.language.parser import parse
from graybox.language.tokens import NAME
from graybox_guides.authoring.forms import menus
from graybox_guides.authoring.forms.fields import LineField, NameField, offer
from graybox_guides.authoring.forms.items import ItemForm
from graybox_guides.authoring.forms.structure import USAGES

_USAGE_KINDS = [*USAGES, ("only", "Used only")]
_VALUE_KINDS = [
    ("one-of", "One of these codes"),
    ("listed", "In a code list"),
    ("format", "In a format"),
    ("length", "Of a length"),
    ("same-as", "The same as another element"),
]
_WORDS = [("when", "when"), ("unless", "unless")]
_CONDITIONS = (1, 2)
_NEEDED = {"one-of": "codes", "listed": "code_list", "format": "format", "length": "longest", "same-as": "other"}


def _shown_for(*kinds: str) -> dict[str, str]:
    return {"data-shown-for": ",".join(kinds)}


class RuleForm(ItemForm):
    noun, changes = "rule", (s.Rule,)
    kind = forms.ChoiceField(label="It is")
    codes = LineField(
        required=False, help_text="With commas between them.", widget=forms.TextInput(_shown_for("one-of"))
    )
    code_list = forms.ChoiceField(required=False, widget=forms.Select(_shown_for("listed")))
    format = forms.ChoiceField(required=False, widget=forms.Select(_shown_for("format")))
    shortest = forms.IntegerField(required=False, min_value=1, widget=forms.NumberInput(_shown_for("length")))
    longest = forms.IntegerField(required=False, min_value=1, widget=forms.NumberInput(_shown_for("length")))
    other = forms.ChoiceField(label="Other element", required=False, widget=forms.Select(_shown_for("same-as")))
    word_1 = forms.ChoiceField(label="Applies", choices=_WORDS)
    condition_1 = forms.ChoiceField(label="Condition", required=False)
    word_2 = forms.ChoiceField(label="And", choices=_WORDS)
    condition_2 = forms.ChoiceField(label="Second condition", required=False)
    otherwise = forms.ChoiceField(
        choices=[("", "The rule says nothing"), *USAGES],
        required=False,
        widget=forms.Select(_shown_for(*(word for word, _ in USAGES))),
    )
    severity = forms.ChoiceField(label="A breach is", choices=[("error", "An error"), ("warning", "A warning")])
    reject_code = LineField(max_length=30, required=False)
    name = NameField(required=False, help_text="Partners see it in findings. Left empty, one is made up.")

    def prepare(self) -> None:
        scope = self.location.scope
        self._judged_from = scope if scope.element else scope.parent
        offer(self, "kind", _USAGE_KINDS + _VALUE_KINDS * bool(scope.element))
        offer(self, "code_list", menus.code_lists(scope))
        offer(self, "format", menus.formats(scope))
        offer(self, "other", menus.other_elements(scope))
        conditions = menus.conditions(self._judged_from)
        for number in _CONDITIONS:
            offer(self, f"condition_{number}", [("", "always" if number == 1 else "nothing more"), *conditions])
        self.initial = {
            "word_1": "when",
            "word_2": "when",
            "severity": "error",
            **(_read(self.old) if self.old else {}),
        }

    def can_say(self) -> bool:
        """Whether the menus give back the old rule exactly."""
        copy: Any = RuleForm(self.initial, self.text, self.location, self.old)  # type: ignore[arg-type]
        return bool(copy.is_valid() and own_lines(copy.statement(), "") == own_lines(self.old, ""))

    def clean(self) -> None:
        data = self.cleaned_data
        if (needed := _NEEDED.get(data.get("kind", ""))) and not data.get(needed):
            self.add_error(needed, "This kind of rule needs it.")
        has_condition = any(data.get(f"condition_{number}") for number in _CONDITIONS)
        if not has_condition and (data.get("kind") == "only" or (data.get("otherwise") and not needed)):
            self.add_error("condition_1", "Choose when the rule applies.")

    def statement(self) -> s.Statement:
        data = self.cleaned_data
        guards = "".join(
            f" {self._word(data[f'word_{number}'], condition)} {condition}"
            for number in _CONDITIONS
            if (condition := data[f"condition_{number}"])
        )
        parts = [f"rule {data['name'] or self._free_name()}: {self._requirement()}{guards}"]
        if data["otherwise"] and data["kind"] in dict(USAGES):
            parts.append(f"otherwise {data['otherwise']}")
        if data["severity"] == "warning":
            parts.append("warning")
        if data["reject_code"]:
            parts.append(f"reject with {quote(data['reject_code'])}")
        return parse(", ".join(parts)).statements[0]

    def _requirement(self) -> str:
        data = self.cleaned_data
        codes = tuple(c.Word(code.strip()) for code in data["codes"].split(",") if code.strip())
        lower_bound = f"{data['shortest']} to" if data["shortest"] else "at most"
        return {
            "one-of": condition_text(c.Test(None, c.OneOf(codes))),
            "listed": f"is listed in {data['code_list']}",
            "format": data["format"],
            "length": f"has {lower_bound} {data['longest']} characters",
            "same-as": f"is the same as {data['other']}",
        }.get(data["kind"]) or str(data["kind"])

    def _word(self, word: str, condition: str) -> str:
        return (
            "on" if word == "when" and NAME.fullmatch(condition) and self._judged_from.is_situation(condition) else word
        )

    def _free_name(self) -> str:
        scope = self.location.scope
        taken = {rule.id for place in Scope.of(scope.guide).places() for rule in place.rules}
        words = f"{scope.node.label} {scope.element.reference if scope.element else ''} {self.cleaned_data['kind']}"
        stem = "-".join(re.findall("[a-z0-9]+", words.lower()))
        return next(name for number in count(1) if (name := f"{stem}-{number}" if number > 1 else stem) not in taken)


def _read(rule: s.Rule) -> dict[str, Any]:
    """The menus' values for a rule, as far as they go."""
    values: dict[str, Any] = {
        "name": rule.id and rule.id.text,
        "severity": "warning" if rule.is_warning else "error",
        "reject_code": rule.reject_code and rule.reject_code.text,
    }
    for number, guard in zip(_CONDITIONS, rule.guards, strict=False):
        values[f"word_{number}"] = guard.word.replace("on", "when")
        values[f"condition_{number}"] = condition_text(guard.condition)
    match rule.requirement:
        case s.Usage(word, otherwise):
            values |= {"kind": word, "otherwise": otherwise}
        case c.Test(predicate=c.OneOf(codes)):
            values |= {"kind": "one-of", "codes": ", ".join(code.text for code in codes)}
        case c.Test(predicate=c.ListedIn(lists)):
            values |= {"kind": "listed", "code_list": lists[0].text}
        case c.Test(predicate=c.Length(sizes)):
            values |= {"kind": "length", "shortest": sizes[0][0], "longest": sizes[0][1]}
        case c.Test(predicate=c.Compare()) as test:
            values |= {"kind": "same-as", "other": condition_text(test).removeprefix("is the same as ")}
        case c.Test() as test:
            values |= {"kind": "format", "format": condition_text(test)}
    return values
