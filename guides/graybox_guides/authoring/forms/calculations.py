"""The rule builder's fields for comparing an element with an amount or a date that is worked out."""

from decimal import Decimal
from typing import Any

from django import forms

from graybox.language import conditions as c
from graybox.language import operand_text
from graybox.model import Scope
from graybox_guides.authoring.forms import menus
from graybox_guides.authoring.forms.conditions import parse_condition
from graybox_guides.authoring.forms.fields import shown_for

FIXED = "fixed"
"""The choice that stands for the number, or the date, that is typed in."""

_AMOUNT_KINDS = [("amount", "Compared with an amount or a total"), ("near", "Close to an amount or a total")]
_DATE_KINDS = [("date", "Compared with a date"), ("business-day", "A business day")]
_TERMS = (1, 2, 3)
_OPERATORS = [(word, word) for word in ("plus", "minus", "times", "divided by")]
_ROUNDINGS = [("", "Not rounded"), ("2", "To the cent"), ("0", "To a whole number")]
_UNITS = [(unit, f"{unit}s") for unit in ("day", "business day", "week", "month", "year")]


def kinds_for(scope: Scope) -> menus.Choices:
    """Text may be a number too, such as a line's."""
    x12_type = scope.element.table.type if scope.element else ""
    return _DATE_KINDS if x12_type == "DT" else _AMOUNT_KINDS if x12_type[:1] in ("R", "N", "A") else []


def fields_for(scope: Scope) -> dict[str, forms.Field]:
    kinds = kinds_for(scope)
    return _date_fields(scope) if kinds is _DATE_KINDS else _amount_fields(scope) if kinds else {}


def lacking(data: dict[str, Any]) -> list[str]:
    """The fields that were left empty, but that the chosen kind of rule needs."""
    kind, terms = data.get("kind"), [data.get(f"term_{number}") for number in _TERMS]
    is_amount = kind in ("amount", "near")
    needed = {
        "comparison": kind in ("amount", "date"),
        "tolerance": kind == "near",
        "term_1": is_amount,
        "figure": is_amount and FIXED in terms,
        "day": kind == "date",
        "date": kind == "date" and data.get("day") == FIXED,
    }
    return [name for name, is_needed in needed.items() if is_needed and data.get(name) in (None, "")]


def requirement(data: dict[str, Any]) -> c.Condition:
    if data["kind"] == "business-day":
        return c.Test(None, c.BusinessDay())
    if data["kind"] == "date":
        day, shift = data["date"] if data["day"] == FIXED else data["day"], data["shift"]
        moved = f" {'plus' if shift > 0 else 'minus'} {abs(shift)} {data['unit'] or 'day'}" if shift else ""
        return parse_condition(f"is {data['comparison']} {day}{moved}")
    words = [f"within {data['tolerance']:f} of" if data["kind"] == "near" else data["comparison"]]
    for number in _TERMS:
        if term := data[f"term_{number}"]:
            words += [data[f"operator_{number}"] or "plus"] if number > 1 else []
            words.append(f"{data['figure']:f}" if term == FIXED else term)
    return parse_condition(f"is {' '.join(words)}" + f" rounded to {data['rounding']} places" * bool(data["rounding"]))


def read(predicate: c.Predicate) -> dict[str, Any] | None:
    """The fields' values for a test, as far as they go. None if it is of another kind."""
    match predicate:
        case c.BusinessDay():
            return {"kind": "business-day"}
        case c.Within(c.Number(tolerance), other):
            return {"kind": "near", "tolerance": Decimal(tolerance), **_read_amount(other)}
        case c.Compare(words, other) if c.COMPARISONS[words][1] == "number":
            return {"kind": "amount", "comparison": words, **_read_amount(other)}
        case c.Compare(words, other) if c.COMPARISONS[words][1] == "date":
            return {"kind": "date", "comparison": words, **_read_date(other)}
    return None


def _amount_fields(scope: Scope) -> dict[str, forms.Field]:
    amounts, both = [(FIXED, "The number below"), *menus.amounts(scope)], ("amount", "near")
    fields = {
        "comparison": _menu("Comparison", _comparisons("number"), "amount"),
        "tolerance": _number("Within", "near", min_value=0, help_text="Such as 0.01, for a cent either way."),
        "term_1": _menu("Amount", [("", "Choose one"), *amounts], *both),
    }
    for number in _TERMS[1:]:
        fields[f"operator_{number}"] = _menu("Then", _OPERATORS, *both)
        fields[f"term_{number}"] = _menu(f"Amount {number}", [("", "Nothing more"), *amounts], *both)
    help_text = "Write money with its point, as in 100.00, also for an element that is sent without one."
    return fields | {
        "figure": _number("Number", *both, help_text=help_text),
        "rounding": _menu("Rounding", _ROUNDINGS, *both),
    }


def _date_fields(scope: Scope) -> dict[str, forms.Field]:
    shown = shown_for("date")
    return {
        "comparison": _menu("Comparison", _comparisons("date"), "date"),
        "day": _menu("Day", [("", "Choose one"), (FIXED, "The date below"), *menus.days(scope)], "date"),
        "date": forms.DateField(required=False, widget=forms.DateInput({"type": "date", **shown}, "%Y-%m-%d")),
        "shift": forms.IntegerField(
            label="Plus",
            required=False,
            min_value=-9999,
            max_value=9999,
            help_text="For an earlier day, a number with a minus.",
            widget=forms.NumberInput(shown),
        ),
        "unit": _menu("Unit", _UNITS, "date"),
    }


def _menu(label: str, choices: list[Any], *kinds: str) -> forms.Field:
    return forms.ChoiceField(label=label, choices=choices, required=False, widget=forms.Select(shown_for(*kinds)))


def _number(label: str, *kinds: str, **options: Any) -> forms.Field:  # noqa: ANN401
    widget = forms.NumberInput({"step": "any", **shown_for(*kinds)})
    return forms.DecimalField(label=label, required=False, max_digits=30, widget=widget, **options)


def _comparisons(kind: str) -> menus.Choices:
    return [(words, words.capitalize()) for words, (_, compared) in c.COMPARISONS.items() if compared == kind]


def _read_amount(amount: c.Operand) -> dict[str, Any]:
    values: dict[str, Any] = {}
    if isinstance(amount, c.Rounded):
        values["rounding"], amount = str(amount.places), amount.of
    for number, (operator, term) in enumerate(_in_a_row(amount, "plus"), start=1):
        values |= {f"operator_{number}": operator, f"term_{number}": operand_text(term)}
        if isinstance(term, c.Number):
            values |= {f"term_{number}": FIXED, "figure": Decimal(term.text)}
    return values


def _in_a_row(amount: c.Operand, before: str) -> list[tuple[str, c.Operand]]:
    """Each term, after its operator. Brackets are lost, and a rule that needs them then opens as text."""
    if not isinstance(amount, c.Arithmetic):
        return [(before, amount)]
    steps = zip((before, *amount.operators), amount.operands, strict=True)
    return [term for operator, operand in steps for term in _in_a_row(operand, operator)]


def _read_date(day: c.Operand) -> dict[str, Any]:
    values: dict[str, Any] = {}
    match day:
        case c.Arithmetic((start, c.Duration(c.Number(amount), unit)), (operator,)):
            values, day = {"shift": f"{'-' * (operator == 'minus')}{amount}", "unit": unit}, start
    return values | ({"day": FIXED, "date": day.text} if isinstance(day, c.Date) else {"day": operand_text(day)})
