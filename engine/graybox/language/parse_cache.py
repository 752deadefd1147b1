"""Parse an installed guide once, and not in every process."""

import hashlib
import pickle
from contextlib import suppress

from graybox.language.cache_folder import cache_file
from graybox.language.parser import parse
from graybox.language.statements import Document


def cached_parse(text: str, origin: str, *, only_heading: bool) -> Document:
    digest = hashlib.sha256(repr((text, origin, only_heading)).encode()).hexdigest()
    if (path := cache_file(digest[:32])) is None:
        return parse(text, origin, only_heading=only_heading)
    with suppress(Exception):  # a file that is missing, damaged or still being written is made again
        cached: Document = pickle.loads(path.read_bytes())
        return cached
    document = parse(text, origin, only_heading=only_heading)
    with suppress(OSError):
        path.write_bytes(pickle.dumps(document))
    return document
