"""Drop the kept files that may show a twin's label, or compare with the wrong version. They are built again on demand."""

from itertools import pairwise
from typing import Any

from django.db import migrations
from django.utils import timezone


def drop_wrong_files(apps: Any, _editor: object) -> None:  # noqa: ANN401
    for guide in apps.get_model("authoring", "Guide").objects.all():
        versions = guide.versions.exclude(published_at=None).order_by("published_at")
        is_in_order = all(
            one.effective_date < then.effective_date or one.effective_date <= timezone.localdate(then.published_at)
            for one, then in pairwise(versions)
        )
        if not is_in_order or versions.filter(audit_entries__action__in=("retired", "relabelled")).exists():
            apps.get_model("publishing", "KeptPdf").objects.filter(version__guide=guide).delete()


class Migration(migrations.Migration):
    dependencies = [("publishing", "0001_initial"), ("authoring", "0004_unique_labels")]

    operations = [migrations.RunPython(drop_wrong_files, migrations.RunPython.noop)]
