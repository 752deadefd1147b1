"""The rows of the partner table."""

from django.db import models

from graybox.catalog import Partner, parse_context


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

    def as_partner(self) -> Partner:
        return Partner(self.where, self.value, self.guide, parse_context(self.context), self.name)
