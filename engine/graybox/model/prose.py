"""What a guide's document holds besides its rules: the cover's facts, earlier revisions, sections and pictures."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from graybox.errors import suggestion
from graybox.language import Mistake
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import expressions as e
from graybox.model.text import GuideText


@dataclass(frozen=True, eq=False)
class Prose:
    """`date` is this version's own, as written: a year, perhaps with its month and day. `revisions` are in order."""

    publisher: str | None
    contact: str | None
    logo: s.Picture | None
    date: str | None
    revisions: tuple[s.Revision, ...]
    sections: tuple[s.Section, ...]
    pictures: Mapping[str, s.Picture]
    conditions: dict[c.Condition, e.Condition] = field(default_factory=dict)
    """What the condition of each note or section that has one means. Type-checking fills it in."""


def prose_of(texts: Sequence[GuideText], statements: Sequence[s.Statement], mistakes: list[Mistake]) -> Prose:
    """`texts` are a guide's lineage, furthest base first, and `statements` what they merge to."""
    pictures = {picture.name.text: picture for picture in statements if isinstance(picture, s.Picture)}
    # A profile with a version of its own is a document of its own, with nothing of its base's cover or history.
    first = max((at for at, text in enumerate(texts) if text.setting("version")), default=0)
    heading = [statement for text in texts[first:] for statement in text.heading.children]
    settings = {setting.key: setting.value for setting in heading if isinstance(setting, s.Setting)}
    revisions = tuple(revision for revision in heading if isinstance(revision, s.Revision))
    if (logo := settings.get("logo")) and logo.text not in pictures:
        mistakes.append(Mistake(logo.span, f'there is no picture "{logo.text}".{suggestion(logo.text, pictures)}'))
    words = {key: value.text for key, value in settings.items()}
    return Prose(
        publisher=words.get("publisher"),
        contact=words.get("contact"),
        logo=pictures.get(words.get("logo", "")),
        date=_date(words.get("version", ""), revisions),
        revisions=revisions,
        sections=tuple(section for section in statements if isinstance(section, s.Section)),
        pictures=pictures,
    )


def _date(version: str, revisions: Sequence[s.Revision]) -> str | None:
    """A site labels an upgraded text of 4.0A as 4.0A-r2. It is still the market's 4.0A."""
    dates = {revision.version or "": revision.date for revision in revisions}
    return dates.get(version) or dates.get(re.sub(r"-r[0-9]+$", "", version))
