"""PDFs are built once and kept, so that the bytes stay the same even when the renderer is upgraded."""

from django.db import models

from graybox_guides.authoring.models import Version


class KeptPdf(models.Model):
    """`view` tells the PDFs of one version apart: by context, situation, standing and the version compared.

    The version's ZIP of samples is kept here too, as one more view.
    """

    version = models.ForeignKey(Version, models.CASCADE, related_name="+")
    view = models.CharField(max_length=64)
    content = models.BinaryField()

    class Meta:
        default_permissions = ()
        constraints = (models.UniqueConstraint(fields=("version", "view"), name="kept_pdf_is_unique"),)

    def __str__(self) -> str:
        return f"PDF of {self.version}"
