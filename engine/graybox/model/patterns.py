"""Analysts' patterns run on RE2, which takes linear time whatever the pattern."""

from collections.abc import Callable
from functools import lru_cache


@lru_cache(maxsize=256)
def whole_match(pattern: str) -> Callable[[str], bool]:
    """A test that a whole value fits the pattern. Raises ValueError, with RE2's reason, for a bad pattern."""
    import re2  # few guides have a pattern, and this import is slow

    options, encoded = re2.Options(), pattern.encode(errors="replace")
    options.log_errors = False
    try:
        re2.compile(encoded, options)  # for its reason, which a set does not give
        patterns = re2.Set.FullMatchSet(options)  # a set only says yes or no, several times as fast
        patterns.Add(encoded)
        patterns.Compile()
    except re2.error as error:
        reason = error.args[0]
        raise ValueError(reason.decode(errors="replace") if isinstance(reason, bytes) else reason) from None
    return lambda value: patterns.Match(value.encode("utf-8", "replace")) is not None
