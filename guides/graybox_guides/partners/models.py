"""The rows of the partner table."""

from django.db import models
from django.utils import timezone

from graybox.catalog import Partner, parse_context, parse_rule_ids


class TradingPartner(models.Model):
    name = models.CharField(max_length=100)
    where = models.CharField(
        "look at",
        max_length=30,
        help_text="sender, receiver or envelope (either of them) for an id in the ISA or GS. Or an element: "
        "N1*8S.N104 for the utility's D-U-N-S, REF*Q5.REF03 for the ESI ID.",
    )
    value = models.CharField("for the value", max_length=100, help_text="End it with * for a prefix, as in 1044372*.")
    guide = models.CharField(max_length=200, help_text="A market stands for the guide that fits each transaction.")
    context = models.CharField(max_length=500, blank=True, help_text="As in territory=iou, with blanks between keys.")
    waive = models.TextField(
        "waived rules",
        max_length=2000,
        blank=True,
        help_text="Rule ids, as findings give them. For this partner, breaking one draws only a warning.",
    )
    waiver_reason = models.CharField("reason for the waiver", max_length=300, blank=True)
    waiver_until = models.DateField("last day of the waiver", null=True, blank=True, help_text="Empty for no end.")
    order = models.PositiveSmallIntegerField(default=100, help_text="Of several rows that fit, the lowest counts.")

    class Meta:
        ordering = ("order", "pk")
        constraints = (
            models.UniqueConstraint(
                fields=("where", "value"),
                name="partner_is_listed_once",
                violation_error_message="Another row already looks for this value in this place.",
            ),
        )

    def __str__(self) -> str:
        return self.name

    @property
    def waived_today(self) -> list[str]:
        return [] if self.waiver_until and self.waiver_until < timezone.localdate() else parse_rule_ids(self.waive)

    def as_partner(self) -> Partner:
        """As of today, so that a job keeps the waivers that it was sent under, and no caller's date revives one."""
        context = parse_context(self.context)
        return Partner(self.where, self.value, self.guide, context, self.name, waive=self.waived_today)
