"""The header by which a caller tells a retry from a second sending."""

from drf_spectacular.utils import OpenApiParameter
from rest_framework import exceptions
from rest_framework.request import Request

_HEADER = "Idempotency-Key"
_LONGEST = 255


def idempotency_key_of(request: Request) -> str:
    """Empty if there is none."""
    key = request.headers.get(_HEADER, "")
    if len(key) > _LONGEST or not key.isprintable():
        raise exceptions.ParseError(f"An {_HEADER} is at most {_LONGEST} printable characters.")
    return key


def idempotency_parameter(description: str) -> OpenApiParameter:
    schema = {"type": "string", "maxLength": _LONGEST}
    return OpenApiParameter(_HEADER, schema, OpenApiParameter.HEADER, description=description)
