"""Guides, as Python callers see them."""

from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from graybox.catalog import Folder, Listing, installed_catalog, listing_of, read_guide_file, unknown_guide
from graybox.errors import GrayboxError
from graybox.evaluator import Validator
from graybox.model import GuideText, Library, guide_dict


class Guide:
    """One guide. Get one from `load_guide` or `list_guides`."""

    def __init__(self, listing: Listing, text: GuideText, library: Library, compiled: Callable[[], Validator]) -> None:
        self.id, self.version, self.title, self.market = listing.id, listing.version, listing.title, listing.market
        self._text, self._library, self._compiled = text, library, compiled

    def __repr__(self) -> str:
        return f"<Guide {self.id} {self.version}>"

    def to_dict(self) -> dict[str, Any]:
        """Its segments, elements, codes and rules, as plain JSON values."""
        return guide_dict(self._validator.guide)

    def json_schema(self, *, describe: bool = False) -> dict[str, Any]:
        """The JSON Schema (2020-12) of the fields that `read` gives and `write` takes. `describe` is as for `read`."""
        from graybox.records import json_schema  # validating never needs it

        return json_schema(self._validator.guide, describe=describe)

    def check(self) -> list[dict[str, Any]]:
        """The problems that `graybox check --format json` lists, errors first. A sound guide has none."""
        from graybox.analysis import check_in_library  # slow to import, and validating never needs it

        return [problem.to_dict() for problem in check_in_library(self._validator, self._text, self._library)]

    @cached_property
    def _validator(self) -> Validator:
        return self._compiled()


def load_guide(id_or_path: str | Path) -> Guide:
    """An installed guide by its id, or a `.guide` file by its Path. Raises GrayboxError if it does not compile."""
    catalog = installed_catalog()
    library: Library
    if isinstance(id_or_path, Path):
        text, library = read_guide_file(id_or_path), Folder(id_or_path.parent, catalog)
    elif not isinstance(id_or_path, str):
        raise GrayboxError(f"A guide is given as its id or a Path, not as {type(id_or_path).__name__}.")
    elif catalog.has_guide(id_or_path):
        text, library = catalog.text_of(id_or_path), catalog
    else:
        raise unknown_guide(id_or_path, catalog, or_market=False)
    validator = catalog.validator(id_or_path)
    return Guide(listing_of(text, library), text, library, lambda: validator)


def list_guides() -> list[Guide]:
    """The installed guides, by id. Each is compiled only when more than its heading is asked for."""
    catalog = installed_catalog()
    return [
        Guide(listing, catalog.text_of(listing.id), catalog, partial(catalog.validator, listing.id))
        for listing in catalog.listings()
    ]
