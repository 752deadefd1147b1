"""Fields whose values go into a guide's text."""

from typing import Any

from django import forms
from django.core.validators import RegexValidator

from graybox.language import NAME, RESERVED


class LineField(forms.CharField):
    """A statement is one line, so any run of blanks and line breaks becomes a space."""

    def to_python(self, value: object) -> str:
        return " ".join((super().to_python(value) or "").split())


class NameField(forms.CharField):
    def __init__(self, **options: Any) -> None:  # noqa: ANN401
        validator = RegexValidator(
            f"^{NAME.pattern}$", "Use small letters, digits and hyphens, and start with a letter."
        )
        super().__init__(max_length=80, validators=[validator], **options)

    def validate(self, value: str) -> None:
        super().validate(value)
        if value in RESERVED:
            raise forms.ValidationError(f'"{value}" is a word of the guide language. Choose another.')


class CapitalsField(forms.RegexField):
    """Empty is None."""

    def __init__(self, pattern: str, advice: str, **options: Any) -> None:  # noqa: ANN401
        options |= {"required": False, "strip": True, "empty_value": None, "error_messages": {"invalid": advice}}
        super().__init__(f"^(?:{pattern})$", **options)

    def to_python(self, value: object) -> Any:  # noqa: ANN401
        return (text := super().to_python(value)) and text.upper()


class GuideTextField(forms.CharField):
    """Kept exactly as typed. The page's script puts Ace in its place."""

    def __init__(self, *, lines: int = 0, **options: Any) -> None:  # noqa: ANN401
        widget = forms.Textarea({"data-ace": lines, "spellcheck": "false", "autofocus": bool(lines)})
        super().__init__(strip=False, widget=widget, **options)


def offer(form: forms.Form, name: str, choices: list[Any]) -> None:
    field = form.fields[name]
    assert isinstance(field, forms.ChoiceField)
    field.choices = choices


def shown_for(*kinds: str) -> dict[str, str]:
    """A widget's attributes, by which the page's script hides it unless one of these kinds is chosen."""
    return {"data-shown-for": ",".join(kinds)}
