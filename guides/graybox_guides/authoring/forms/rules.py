"""Build the common rules from menus, with nothing typed in the guide language."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any

from django import forms

from graybox.language import condition_text
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import Scope
from graybox_guides.authoring.forms import calculations, menus
from graybox_guides.authoring.forms.codes import CodesField, codes_tested_by, is_one_of
from graybox_guides.authoring.forms.conditions import ConditionsForm, joined, parse_condition
from graybox_guides.authoring.forms.fields import LineField, NameField, offer, shown_for
from graybox_guides.authoring.forms.structure import USAGES

_USAGE_KINDS = [*USAGES, ("only", "Used only")]
_VALUE_KINDS = [
    ("one-of", "One of these codes"),
    ("listed", "In a code list"),
    ("format", "In a format"),
    ("length", "Of a length"),
    ("same-as", "The same as another element"),
]
_NEEDED = {"one-of": "codes", "listed": "code_list", "format": "format", "length": "longest", "same-as": "other"}


class RuleForm(ConditionsForm):
    noun, changes = "rule", (s.Rule,)
    kind = forms.ChoiceField(label="It is")
    codes = CodesField(
        required=False, help_text="Such as: A, B or 01 to 09.", widget=forms.TextInput(shown_for("one-of"))
    )
    code_list = forms.ChoiceField(required=False, widget=forms.Select(shown_for("listed")))
    format = forms.ChoiceField(required=False, widget=forms.Select(shown_for("format")))
    shortest = forms.IntegerField(required=False, min_value=1, widget=forms.NumberInput(shown_for("length")))
    longest = forms.IntegerField(required=False, min_value=1, widget=forms.NumberInput(shown_for("length")))
    other = forms.ChoiceField(label="Other element", required=False, widget=forms.Select(shown_for("same-as")))
    otherwise = forms.ChoiceField(
        choices=[("", "The rule says nothing"), *USAGES],
        required=False,
        widget=forms.Select(shown_for(*(word for word, _ in USAGES))),
    )
    severity = forms.ChoiceField(label="A breach is", choices=[("error", "An error"), ("warning", "A warning")])
    reject_code = LineField(max_length=30, required=False)
    name = NameField(required=False, help_text="Partners see it in findings. Left empty, one is made up.")

    def prepare(self) -> None:
        scope = self.location.scope
        self._judged_from = scope if scope.element else scope.parent
        offer(self, "kind", _USAGE_KINDS + _VALUE_KINDS * bool(scope.element) + calculations.kinds_for(scope))
        self.fields |= (calculating := calculations.fields_for(scope))
        offer(self, "code_list", menus.code_lists(scope))
        offer(self, "format", menus.formats(scope))
        offer(self, "other", menus.other_elements(scope))
        self.initial = {"severity": "error", **(_read(self.old) if self.old else {})}
        guards, menu = self.old.guards if self.old else (), menus.conditions(self._judged_from)
        rows = self.add_rows(guards, menu, self._judged_from, label="Applies", empty="always")
        self.order_fields(["kind", "codes", "code_list", "format", "shortest", "longest", "other", *calculating, *rows])

    def can_say(self) -> bool:
        """Whether the menus give back a rule that means the same as the old one."""
        copy: Any = RuleForm(self.initial, self.text, self.location, self.old)  # type: ignore[arg-type]
        return bool(copy.is_valid() and _essence(copy.written()) == _essence(self.old))

    def clean(self) -> None:
        data = self.cleaned_data
        needed = _NEEDED.get(data.get("kind", ""))
        for name in [needed] if needed and not data.get(needed) else calculations.lacking(data):
            if name not in self.errors:
                self.add_error(name, "This kind of rule needs it.")
        is_usage = data.get("kind") in dict(_USAGE_KINDS)
        if not any(self.chosen()) and (data.get("kind") == "only" or (data.get("otherwise") and is_usage)):
            self.add_error("condition_1", "Choose when the rule applies.")

    def statement(self) -> s.Statement:
        data = self.cleaned_data
        name = data["name"] or (None if self.old and not self.old.id else self._free_name())
        return s.Rule(
            self._requirement(),
            tuple(self._guards()),
            c.Word(name) if name else None,
            is_warning=data["severity"] == "warning",
            reject_code=c.Word(data["reject_code"]) if data["reject_code"] else None,
        )

    def _requirement(self) -> s.Usage | c.Condition:
        data = self.cleaned_data
        match data["kind"]:
            case "one-of":
                return is_one_of(None, data["codes"])
            case "listed":
                return c.Test(None, c.ListedIn((c.Word(data["code_list"]),)))
            case "format":
                return parse_condition(data["format"])
            case "length":
                return c.Test(None, c.Length(((data["shortest"], data["longest"]),), "characters"))
            case "same-as":
                return parse_condition(f"is the same as {data['other']}")
            case "amount" | "near" | "date" | "business-day":
                return calculations.requirement(data)
            case "only":
                return s.Usage("only")
        return s.Usage(data["kind"], data["otherwise"] or None)

    def _guards(self) -> Iterator[s.Guard]:
        """Situations that come first frame the rest: "On an accept, required when …"."""
        demands, exceptions = self.chosen()
        if demands and all(map(self._is_situation, _alternatives(demands[0]))):
            yield s.Guard("on", demands.pop(0))
        if demands:
            yield s.Guard("when", joined("and", demands))
        if exceptions:
            yield s.Guard("unless", joined("or", exceptions))

    def _is_situation(self, condition: c.Condition) -> bool:
        return isinstance(condition, c.Name) and self._judged_from.is_situation(condition.text)

    def _free_name(self) -> str:
        scope = self.location.scope
        taken = {rule.id for place in Scope.of(scope.guide).places() for rule in place.rules}
        words = f"{scope.node.label} {scope.element.reference if scope.element else ''} {self.cleaned_data['kind']}"
        stem = "-".join(re.findall("[a-z0-9]+", words.lower()))
        return next(name for number in count(1) if (name := f"{stem}-{number}" if number > 1 else stem) not in taken)


def _alternatives(condition: c.Condition) -> tuple[c.Condition, ...]:
    return condition.conditions if isinstance(condition, c.Junction) and condition.word == "or" else (condition,)


def _essence(rule: s.Rule) -> s.Rule:
    """The rows keep the meaning of any guards, but for this: "otherwise" stays within those written with "on"."""
    has_otherwise = isinstance(rule.requirement, s.Usage) and rule.requirement.otherwise
    frame = tuple(guard for guard in rule.guards if guard.word == "on" and has_otherwise)
    return replace(rule, guards=frame, comments=())


def _read(rule: s.Rule) -> dict[str, Any]:
    """The menus' values for a rule, as far as they go."""
    values: dict[str, Any] = {
        "name": rule.id and rule.id.text,
        "severity": "warning" if rule.is_warning else "error",
        "reject_code": rule.reject_code and rule.reject_code.text,
    }
    match rule.requirement:
        case s.Usage(word, otherwise):
            values |= {"kind": word, "otherwise": otherwise}
        case c.Test() | c.Junction() as condition if codes := codes_tested_by(condition):
            values |= {"kind": "one-of", "codes": codes}
        case c.Test(predicate=c.ListedIn(lists)):
            values |= {"kind": "listed", "code_list": lists[0].text}
        case c.Test(predicate=c.Length(sizes)):
            values |= {"kind": "length", "shortest": sizes[0][0], "longest": sizes[0][1]}
        case c.Test(predicate=predicate) if calculated := calculations.read(predicate):
            values |= calculated
        case c.Test(predicate=c.Compare()) as test:
            values |= {"kind": "same-as", "other": condition_text(test).removeprefix("is the same as ")}
        case c.Test() as test:
            values |= {"kind": "format", "format": condition_text(test)}
    return values
