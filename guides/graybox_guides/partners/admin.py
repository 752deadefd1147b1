"""Trading partners in the admin. Each change goes into the audit trail, since it changes verdicts."""

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from unfold.admin import ModelAdmin

from graybox import GrayboxError
from graybox.catalog import check_where, chooser_on, parse_rule_ids
from graybox.model import checked_waivers
from graybox_guides.authoring.actions.common import record
from graybox_guides.authoring.published import PublishedGuides
from graybox_guides.authoring.views.base import user_of
from graybox_guides.partners.forms import PartnerForm
from graybox_guides.partners.models import TradingPartner


@admin.register(TradingPartner)
class TradingPartnerAdmin(ModelAdmin):
    form = PartnerForm
    list_display = ("name", "where", "value", "guide", "context", "own_tables", "waiver", "order")
    search_fields = ("name", "value", "guide")

    def own_tables(self, partner: TradingPartner) -> str:
        """A table is tied to its partners on its own page."""
        return ", ".join(map(str, partner.tables.all()))

    def waiver(self, partner: TradingPartner) -> str:
        if not partner.waive:
            return ""
        end = f", {'until' if partner.waived_today else 'ended on'} {partner.waiver_until}" * bool(partner.waiver_until)
        return f"{', '.join(parse_rule_ids(partner.waive))}{end}"

    def get_queryset(self, request: HttpRequest) -> QuerySet[TradingPartner]:
        return TradingPartner.objects.prefetch_related("tables")

    def changelist_view(self, request: HttpRequest, extra_context: object = None) -> HttpResponse:
        """Warns of stored rows that the form would now refuse, such as one whose guide has been retired."""
        if request.method == "GET" and self.has_view_permission(request):
            guides = PublishedGuides.in_force(with_private=True)
            for partner in TradingPartner.objects.all():
                try:
                    check_where(partner.where, chooser := chooser_on(guides, partner.guide))
                    if partner.waived_today:
                        checked_waivers(partner.waived_today, (each.guide for each in chooser.candidates()))
                except GrayboxError as error:
                    messages.warning(request, f"{partner}: {error}")
        response: HttpResponse = super().changelist_view(request, extra_context)
        return response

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
    if partner.waive:
        detail += f"; waives {partner.waive} until {partner.waiver_until or 'further notice'}: {partner.waiver_reason}"
    record(user_of(request), f"{verb} a trading partner", partner, detail)
