import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("authoring", "0001_initial")]

    operations = [
        migrations.RenameField("version", "follows", "approved_against"),
        migrations.AlterField(
            "version",
            "approved_against",
            models.ForeignKey(
                help_text="The version whose differences from this one the reviewer read.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="authoring.version",
            ),
        ),
        migrations.AddField("version", "title", models.TextField(default="")),
        migrations.AddField("version", "market", models.TextField(default="")),
        migrations.AddField(
            "version",
            "parents",
            models.ManyToManyField(
                help_text="The published versions that it started from or was merged with, or that someone chose to leave out.",
                related_name="+",
                to="authoring.version",
            ),
        ),
        migrations.AddField(
            "save",
            "started_from",
            models.PositiveIntegerField(help_text="The number of the save that its author started from.", null=True),
        ),
        migrations.AddField("version", "retired_at", models.DateTimeField(null=True)),
        migrations.AlterField(
            "version", "retired_on", models.DateField(help_text="The site's date at `retired_at`.", null=True)
        ),
    ]
