"""What is still open in a version. It is read from the text, so it is right however that was changed."""

from functools import lru_cache

from graybox.importing import OpenItem, items_of
from graybox.language import GuideError
from graybox_guides.authoring.compiling import Compiled, compiled
from graybox_guides.authoring.models import Version


def open_in(version: Version) -> tuple[OpenItem, ...]:
    """In the text's order. None can be told in a text that does not parse."""
    return _open_in(compiled(version))


@lru_cache(maxsize=32)
def _open_in(text: Compiled) -> tuple[OpenItem, ...]:
    try:
        return tuple(items_of(text.text, None if text.mistakes else text.guide))
    except GuideError:
        return ()
