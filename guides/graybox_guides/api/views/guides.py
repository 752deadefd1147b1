"""Reading published guides. Every route finds its versions through `GuideView`, which hides the private ones."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.exceptions import NotAuthenticated, NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from graybox import GrayboxError
from graybox.language import quoted, suggestion
from graybox_guides.api import descriptions as d
from graybox_guides.api.serializers import Call, VersionChoice
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Version, VersionQuerySet
from graybox_guides.authoring.privacy import private_sources
from graybox_guides.authoring.version_choice import guides_for, visible_versions

GUIDE_PARAMETER = OpenApiParameter(
    "guide", location=OpenApiParameter.PATH, description="The guide's id, such as tx-814-16."
)
_PAGE = OpenApiParameter("page", int, description="Counting from 1.")


class GuideFilter(Call):
    market = serializers.CharField(required=False, help_text="Only this market's guides.")
    as_of = serializers.DateField(required=False, help_text="Those in force on this day, instead of today.")


class GuideView(generics.GenericAPIView[Any]):
    def asked(self, kind: type[Call]) -> dict[str, Any]:
        query = self.request.query_params.copy()
        query.pop("page", None)
        call = kind.of(query, {})
        call.is_valid(raise_exception=True)
        return dict(call.validated_data)

    def visible(self) -> VersionQuerySet:
        return visible_versions(with_private=self.request.auth is not None).select_related("guide")

    def versions_of(self, guide: str) -> list[Version]:
        versions = list(self.visible())
        if own := [version for version in versions if version.guide_id == guide]:
            return own
        raise NotFound(f"There is no guide {quoted(guide)}.{suggestion(guide, (v.guide_id for v in versions))}")

    def chosen(self, guide: str, kind: type[VersionChoice] = VersionChoice) -> Version:
        asked, with_private = self.asked(kind), self.request.auth is not None
        self.versions_of(guide)
        try:
            guides = guides_for(
                guide, version=asked.get("version"), as_of=asked.get("as_of"), with_private=with_private
            )
        except GrayboxError as error:
            raise NotFound(str(error)) from None
        return guides.versions[guide]

    def paged(self, rows: Sequence[Any]) -> Response:
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(rows), many=True).data)


class GuideList(GuideView):
    serializer_class = d.GuideSummarySerializer

    @extend_schema(
        operation_id="list_guides",
        summary="List the guides in force",
        parameters=[GuideFilter, _PAGE],
        responses=d.GuideSummarySerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        asked = self.asked(GuideFilter)
        in_force = {version.guide_id: version for version in self.visible().in_force(asked.get("as_of")).reverse()}
        rows = (d.summary(in_force[guide]) for guide in sorted(in_force))
        return self.paged([row for row in rows if asked.get("market") in (None, row["market"])])


class GuideDetail(GuideView):
    serializer_class = d.GuideSerializer

    @extend_schema(
        operation_id="get_guide", summary="Read a guide's particulars", parameters=[GUIDE_PARAMETER, VersionChoice]
    )
    def get(self, request: Request, guide: str) -> Response:
        return Response(self.get_serializer(d.details(self.chosen(guide))).data)


class VersionList(GuideView):
    serializer_class = d.VersionSerializer

    @extend_schema(
        operation_id="list_versions",
        summary="List a guide's published versions, newest first",
        parameters=[GUIDE_PARAMETER, _PAGE],
        responses=d.VersionSerializer(many=True),
    )
    def get(self, request: Request, guide: str) -> Response:
        return self.paged(self.versions_of(guide))


class RuleList(GuideView):
    serializer_class = d.RuleSerializer

    @extend_schema(
        operation_id="list_rules",
        summary="List a guide's rules, with those that it inherits",
        parameters=[GUIDE_PARAMETER, VersionChoice, _PAGE],
        responses=d.RuleSerializer(many=True),
    )
    def get(self, request: Request, guide: str) -> Response:
        return self.paged(list(d.rules(compiled(self.chosen(guide)).guide)))


class CodeLists(GuideView):
    serializer_class = d.CodeListSerializer

    @extend_schema(
        operation_id="list_code_lists",
        summary="List a guide's code lists, with their codes",
        parameters=[GUIDE_PARAMETER, VersionChoice, _PAGE],
        responses=d.CodeListSerializer(many=True),
    )
    def get(self, request: Request, guide: str) -> Response:
        return self.paged(list(d.code_lists(compiled(self.chosen(guide)).guide)))


class Download(GuideView):
    @extend_schema(
        operation_id="download_guide",
        summary="Download a guide and its bases as one .guide file",
        parameters=[GUIDE_PARAMETER, VersionChoice],
        responses={(200, "text/plain"): OpenApiTypes.STR},
    )
    def get(self, request: Request, guide: str) -> HttpResponse:
        version = self.chosen(guide)
        if request.auth is None and private_sources(version):
            raise NotAuthenticated("This file would hold the whole text of a private guide, so it needs an API key.")
        return HttpResponse(
            compiled(version).download(),
            content_type="text/plain; charset=utf-8",
            headers={"Content-Disposition": content_disposition_header(True, f"{guide}.guide")},
        )
