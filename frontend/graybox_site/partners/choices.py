"""The context and situation that a reader has chosen. They travel in each link, so nothing is stored."""

from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import urlencode

from django.http import HttpRequest

from graybox.model import situations_of
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Version

_CONTEXT = "context."


@dataclass(frozen=True)
class Choices:
    context: tuple[tuple[str, str], ...] = ()
    situation: str | None = None

    @classmethod
    def among(cls, fields: Mapping[str, object]) -> "Choices":
        given = ((name, str(value)) for name, value in fields.items() if value and name.startswith(_CONTEXT))
        context = sorted((name.removeprefix(_CONTEXT), value) for name, value in given)
        return cls(tuple(context), str(fields.get("situation") or "") or None)

    @classmethod
    def of(cls, request: HttpRequest) -> "Choices":
        return cls.among(request.POST if request.method == "POST" else request.GET)

    @property
    def fields(self) -> dict[str, str]:
        situation = {"situation": self.situation} if self.situation else {}
        return {_CONTEXT + name: value for name, value in self.context} | situation

    def known_to(self, version: Version) -> "Choices":
        """Another version or guide may lack some of them, and its pages would refuse those."""
        if not self.fields or compiled(version).mistakes:
            return Choices()
        guide = compiled(version).guide
        keys = guide.context_keys
        context = tuple((name, value) for name, value in self.context if name in keys and value in keys[name].choices)
        return Choices(context, self.situation if self.situation and self.situation in situations_of(guide) else None)

    def added_to(self, path: str, **others: object) -> str:
        query = urlencode({**others, **self.fields})
        return f"{path}?{query}" if query else path
