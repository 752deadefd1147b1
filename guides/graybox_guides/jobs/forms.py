"""The admin's upload form."""

from contextlib import suppress
from typing import Any

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.db.models import Q
from django.utils import timezone
from django.utils.text import capfirst

from graybox import GrayboxError
from graybox.catalog import chooser_on, context_keys
from graybox.model import ContextKey
from graybox_guides.accounts.models import ApiKey
from graybox_guides.authoring.published import PublishedGuides
from graybox_guides.jobs.accepting import Order
from graybox_guides.partners.models import TradingPartner


class ContextForm(forms.Form):
    """A menu for each context key of one guide or market."""

    def __init__(self, guide: str, keys: dict[str, ContextKey], data: Any) -> None:  # noqa: ANN401
        super().__init__(data, prefix="context", auto_id=f"id_{guide}_%s", label_suffix="")
        self.guide = guide
        for name, key in keys.items():
            values = [(value, capfirst(entry.title)) for value, entry in key.values.items()]
            self.fields[name] = forms.ChoiceField(
                label=capfirst(key.title),
                choices=[("", "Not given"), *(values or [("yes", "Yes"), ("no", "No")])],
                required=False,
            )


class KeyField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, key: ApiKey) -> str:
        tables = ", ".join(str(grant.table) for grant in key.table_grants.all()) or "no tables"
        return f"{key}: {tables}; {f'{key.history_days} days of' if key.history_days else 'no'} history"


class UploadForm(forms.Form):
    file = forms.FileField(label="X12 file")
    guide = forms.ChoiceField()
    partners = forms.BooleanField(
        required=False,
        label="Use the trading partners",
        help_text="Each partner has its own guide, context and tables. The guide above is then only for transactions "
        "that fit no partner, and can be left out.",
    )
    ignores_others = forms.BooleanField(
        required=False,
        label="Ignore other transaction sets",
        help_text="Those that no guide covers are then passed over, and left out of the 997.",
    )
    key = KeyField(
        ApiKey.objects.none(),
        required=False,
        label="Tables and history",
        empty_label="None",
        help_text="Those of an API key. Without them, rules such as “the account exists” go unchecked.",
    )
    dry_run = forms.BooleanField(
        required=False, label="Dry run", help_text="Reads the key's history, and adds nothing to it."
    )
    request = forms.FileField(required=False, label="Requests", help_text="Those that the file's responses answer.")
    processing_date = forms.DateField(
        required=False, widget=forms.DateInput({"type": "date"}), help_text="For rules that count days from it."
    )

    def __init__(self, data: Any = None, files: Any = None, *, may_use_keys: bool = False) -> None:  # noqa: ANN401
        super().__init__(data, files, label_suffix="")
        published = PublishedGuides.in_force(with_private=True)
        titles = {name: version.title for name, version in sorted(published.versions.items())}
        markets = sorted({version.market for version in published.versions.values()} - {"", *titles})
        self.contexts: dict[str, ContextForm] = {}
        for name in (*markets, *titles):
            with suppress(GrayboxError):  # such as a market that cannot tell its guides apart
                keys = context_keys(chooser_on(published, name))
                self.contexts[name] = ContextForm(name, keys, data if self.data.get("guide") == name else None)
        self.fields["guide"] = forms.ChoiceField(
            required=False,
            choices=[
                ("", "Choose one"),
                ("A market's guide for each transaction", [(name, name) for name in markets if name in self.contexts]),
                ("One guide", [(name, f"{name}: {title}") for name, title in titles.items() if name in self.contexts]),
            ],
        )
        if not TradingPartner.objects.exists():
            del self.fields["partners"]
        if may_use_keys:
            usable = ApiKey.objects.filter(Q(expiry_date=None) | Q(expiry_date__gt=timezone.now()), revoked=False)
            self.fields["key"].queryset = usable.order_by("name").prefetch_related("table_grants__table")  # type: ignore[attr-defined]
        else:
            del self.fields["key"], self.fields["dry_run"]

    def clean_file(self) -> "UploadedFile[bytes] | None":
        return self._at_most("file", settings.GRAYBOX_MAX_JOB_BYTES)

    def clean_request(self) -> "UploadedFile[bytes] | None":
        return self._at_most("request", settings.GRAYBOX_MAX_DIRECT_BYTES)

    def clean(self) -> None:
        given = self.cleaned_data
        if not (given.get("guide") or given.get("partners") or self.has_error("guide")):
            self.add_error("guide", f"Choose a guide{', or use the trading partners' * ('partners' in self.fields)}.")
        given["context"] = {}
        if menus := self.contexts.get(given.get("guide", "")):
            if not menus.is_valid():
                raise forms.ValidationError("The guide no longer has that context. Choose it again.")
            given["context"] = {name: value for name, value in menus.cleaned_data.items() if value}

    def order(self) -> Order:
        names = ("guide", "partners", "context", "processing_date", "dry_run")
        options = {name: self.cleaned_data[name] for name in names if name in self.cleaned_data}
        return Order(**options, others="ignore" if self.cleaned_data["ignores_others"] else "refuse")

    def _at_most(self, name: str, limit: int) -> "UploadedFile[bytes] | None":
        file: UploadedFile[bytes] | None = self.cleaned_data[name]
        if file and (file.size or 0) > limit:
            raise forms.ValidationError(f"It may have at most {limit:,} bytes.")
        return file
