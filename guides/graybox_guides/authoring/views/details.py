"""A draft's label, date and change controls, as its review page shows and saves them."""

import hashlib
from datetime import date
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db import transaction
from django.http import QueryDict

from graybox.language import listing
from graybox_guides.authoring.actions import saving
from graybox_guides.authoring.actions.common import RefusedError, locked
from graybox_guides.authoring.forms.guides import ChangeControls, VersionForm
from graybox_guides.authoring.models import Status, Version
from graybox_guides.authoring.timeline import in_words


class Details(NamedTuple):
    label: str
    effective_date: date | None
    change_controls: list[tuple[str, str]]

    @classmethod
    def of(cls, version: Version) -> "Details":
        return cls(version.label, version.effective_date, list(version.change_controls.values_list("number", "reason")))

    @property
    def digest(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()[:16]

    def __str__(self) -> str:
        day = in_words(self.effective_date) if self.effective_date else "on publication"
        controls = [f"change control {number} ({reason})" for number, reason in self.change_controls]
        return listing([f"label {self.label}", f"effective {day}", *controls], "and")


class DetailsForms:
    """`shown` stands for the details that the page started from, so an old page cannot undo a colleague's."""

    def __init__(self, version: Version, data: QueryDict | None) -> None:
        self._version, details = version, Details.of(version)
        self.shown = (data.get("shown") if data else None) or details.digest
        self.form = VersionForm(data, initial=details._asdict(), label_suffix="")
        rows = [{"number": number, "reason": reason} for number, reason in details.change_controls]
        self.entries = ChangeControls(data, initial=None if data else rows, form_kwargs={"label_suffix": ""})

    def is_valid(self) -> bool:
        return self.form.is_valid() and self.entries.is_valid()

    @transaction.atomic
    def save(self, by: User) -> bool:
        """False if nothing was changed. Raises GrayboxError."""
        kept = [(row["number"], row["reason"]) for row in self.entries.cleaned_data if row and not row.get("DELETE")]
        typed = Details(**self.form.cleaned_data, change_controls=kept)
        current = Details.of(locked(self._version, Status.DRAFT))
        shown, self.shown = self.shown, current.digest
        if typed.digest in (shown, current.digest):
            return False
        if shown != current.digest:
            raise RefusedError(
                f"Not saved: since you opened this page, the details have become {current}. "
                "Yours are still below. Press the button again to put them in their place."
            )
        saving.describe(self._version, by=by, **typed._asdict())
        return True
