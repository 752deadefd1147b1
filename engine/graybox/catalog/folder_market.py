"""A folder of `.guide` files, acting as one market."""

from pathlib import Path

from graybox.catalog.choosing import Market
from graybox.catalog.files import Folder, guide_files, read_guide_file
from graybox.catalog.installed import Catalog
from graybox.catalog.lookup import Listing, listing_of
from graybox.errors import GrayboxError, listing
from graybox.evaluator import Validator


class _FolderGuides:
    """A `GuideLookup`. Libraries in the folder serve as bases, and judge nothing."""

    def __init__(self, folder: Path, catalog: Catalog) -> None:
        self.plugins = catalog.plugins
        self._catalog = catalog
        self._paths: dict[str, Path] = {}
        self._listings: dict[str, Listing] = {}
        self._validators: dict[str, Validator] = {}
        for path in guide_files(folder):
            text = read_guide_file(path)
            if text.heading.kind == "guide":
                item = listing_of(text, Folder(folder, catalog))
                if (first := self._paths.setdefault(item.id, path)) != path:
                    raise GrayboxError(f'{first} and {path.name} both hold the guide "{item.id}". Keep one.')
                self._listings[item.id] = item

    def has_guide(self, guide_id: str) -> bool:
        return guide_id in self._listings

    def listing(self, guide_id: str) -> Listing:
        return self._listings[guide_id]

    def listings(self) -> list[Listing]:
        return list(self._listings.values())

    def validator(self, guide: str) -> Validator:
        if guide not in self._validators:
            self._validators[guide] = self._catalog.validator(self._paths[guide])
        return self._validators[guide]


class FolderMarket(Market):
    def __init__(self, folder: Path, catalog: Catalog) -> None:
        guides = _FolderGuides(folder, catalog)
        if not (listings := guides.listings()):
            raise GrayboxError(f"The folder {folder} holds libraries, and no guide.")
        for set_id in dict.fromkeys(item.standard.id for item in listings):
            rivals = [item.id for item in listings if item.standard.id == set_id and not item.chosen_when]
            if len(rivals) > 1:
                raise GrayboxError(
                    f"In the folder {folder}, {listing(rivals, 'and')} would each take any {set_id}. Give all but one "
                    'a "chosen when" line, or make one that serves only as a base a "library".'
                )
        super().__init__(folder.resolve().name, listings, guides)

    def relatives(self, validator: Validator) -> list[Validator]:
        return list(dict.fromkeys([validator, *self.candidates()]))

    def _default(self, listings: list[Listing]) -> Listing | None:
        return next((item for item in listings if not item.chosen_when), None)
