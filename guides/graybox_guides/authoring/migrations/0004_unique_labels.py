from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("authoring", "0003_fill_timelines")]

    operations = [
        migrations.AddConstraint(
            "version",
            models.UniqueConstraint(
                condition=models.Q(status__in=("published", "retired")),
                fields=("guide", "label"),
                name="published_label_is_unique",
            ),
        ),
        migrations.RemoveField("guide", "market"),
        migrations.AlterField("guide", "title", models.TextField(default="")),  # so that this can be reversed
        migrations.RemoveField("guide", "title"),
    ]
