"""How routes are described, so that no view has to repeat the errors that any call can meet."""

from http import HTTPStatus
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema

from graybox_guides.api.authentication import KeyAuthentication, NeedsKey
from graybox_guides.api.schema import PROBLEM_TYPE, ProblemSerializer

_ANY_CALL = {
    400: "The call is wrong.",
    401: "The key is missing, unknown, expired or revoked.",
    404: "There is no such thing, or this key may not see it.",
    413: "The body is too large.",
    429: "Too many calls.",
    500: "Graybox failed.",
    503: "The database cannot be reached.",
    507: "The server's disk is full.",
}
_RETRY_AFTER = {"Retry-After": {"description": "Seconds to wait.", "schema": {"type": "integer"}}}


class GrayboxSchema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:  # noqa: ANN401 - passed on
        operation = super().get_operation(*args, **kwargs)
        if operation:
            problem = self.resolve_serializer(ProblemSerializer, "response").ref
            for status, meaning in _ANY_CALL.items():
                response = operation["responses"].setdefault(str(status), {"description": meaning})
                response["content"] = {PROBLEM_TYPE: {"schema": problem}}
                if status == HTTPStatus.TOO_MANY_REQUESTS:
                    response["headers"] = _RETRY_AFTER
        return operation

    def get_auth(self) -> list[dict[str, Any]]:
        with_key = [scheme for scheme in super().get_auth() if scheme]
        return with_key if NeedsKey in self.view.permission_classes else [*with_key, {}]


class KeyScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = KeyAuthentication
    name = "ApiKey"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        description = "The key as it was shown, with or without `Api-Key ` in front."
        return {"type": "apiKey", "in": "header", "name": "Authorization", "description": description}
