"""Trading partners in the admin. Each change goes into the audit trail, since it changes verdicts."""

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from unfold.admin import ModelAdmin

from graybox_guides.authoring.actions.common import record
from graybox_guides.authoring.views.base import user_of
from graybox_guides.validation.partners.forms import PartnerForm
from graybox_guides.validation.partners.models import TradingPartner


@admin.register(TradingPartner)
class TradingPartnerAdmin(ModelAdmin):
    form = PartnerForm
    list_display = ("name", "where", "value", "guide", "context", "order")
    search_fields = ("name", "value", "guide")

    def save_model(self, request: HttpRequest, obj: TradingPartner, form: object, change: bool) -> None:
        obj.save()
        _record(request, "changed" if change else "added", obj)

    def delete_model(self, request: HttpRequest, obj: TradingPartner) -> None:
        _record(request, "deleted", obj)
        obj.delete()

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[TradingPartner]) -> None:
        for partner in queryset:
            self.delete_model(request, partner)


def _record(request: HttpRequest, verb: str, partner: TradingPartner) -> None:
    detail = f"{partner.where} {partner.value}: {partner.guide} {partner.context}".strip()
    record(user_of(request), f"{verb} a trading partner", partner, detail)
