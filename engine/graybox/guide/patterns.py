"""Analysts' patterns run on RE2, which takes linear time whatever the pattern."""

from collections.abc import Callable
from functools import lru_cache


@lru_cache(maxsize=256)
def whole_match(pattern: str) -> Callable[[str], bool]:
    """A test that a whole value fits the pattern. Raises ValueError, with RE2's reason, for a bad pattern."""
    import re2  # few guides have a pattern, and this import is slow

    options = re2.Options()
    options.log_errors = False
    try:
        compiled = re2.compile(pattern.encode(errors="replace"), options)
    except re2.error as error:
        reason = error.args[0]
        raise ValueError(reason.decode(errors="replace") if isinstance(reason, bytes) else reason) from None
    return lambda value: compiled.fullmatch(value.encode(errors="replace")) is not None
