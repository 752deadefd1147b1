"""Write a text that a pattern is likely to match. Python only parses the pattern; RE2 has the last word."""

import re
import string
import warnings
from importlib import import_module
from typing import Any, TypeAlias

_ALPHABET = "4172583690" + string.ascii_uppercase + " -.,/" + string.ascii_lowercase + string.punctuation
_CATEGORIES = {"DIGIT": str.isdigit, "SPACE": str.isspace, "WORD": str.isalnum}
_LONGEST = 300

_Parsed: TypeAlias = Any


def texts_matching(pattern: str) -> list[str]:
    """From short to long. Empty if the pattern uses syntax that only RE2 has.

    Python's parser is private. If a later Python moves or changes it, the answer is empty too, and nothing else fails.
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = import_module("re._parser").parse(pattern)
        return [_text(parsed, extra, 0) for extra in (0, 1, 4)]
    except (re.error, RecursionError, OverflowError):
        return []
    except (ImportError, AttributeError, LookupError, TypeError, ValueError):  # the parser is not as we know it
        return []


def _text(items: _Parsed, extra: int, turn: int) -> str:
    """`extra` is how far to go beyond the fewest repeats. `turn` varies the characters."""
    text = ""
    for operation, argument in items:
        match str(operation):
            case "LITERAL":
                text += chr(argument)
            case "ANY" | "NOT_LITERAL" | "IN":
                fitting = [mark for mark in _ALPHABET if _takes(str(operation), argument, mark)][:10] or [""]
                text += fitting[(turn + len(text)) % len(fitting)]
            case "MAX_REPEAT" | "MIN_REPEAT":
                fewest, most, inner = argument
                for _ in range(min(fewest + extra, most)):
                    if not (more := _text(inner, extra, turn + len(text))) or len(text) > _LONGEST:
                        break
                    text += more
            case "SUBPATTERN":
                text += _text(argument[-1], extra, turn + len(text))
            case "BRANCH":
                text += _text(argument[1][extra % len(argument[1])], extra, turn + len(text))
    return text


def _takes(operation: str, argument: _Parsed, mark: str) -> bool:
    match operation:
        case "LITERAL" | "NOT_LITERAL":
            return (mark == chr(argument)) is (operation == "LITERAL")
        case "RANGE":
            return bool(argument[0] <= ord(mark) <= argument[1])
        case "CATEGORY":
            name = str(argument)
            return _CATEGORIES[name.rpartition("_")[2]](mark) is not ("_NOT_" in name)
        case "IN":
            is_negated = str(argument[0][0]) == "NEGATE"
            return any(_takes(str(kind), inner, mark) for kind, inner in argument[is_negated:]) is not is_negated
    return True
