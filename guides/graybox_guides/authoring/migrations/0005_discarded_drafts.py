from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("authoring", "0004_unique_labels"),
    ]

    operations = [
        migrations.CreateModel(
            name="DiscardedDraft",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("name", models.TextField()),
                ("discarded_by", models.CharField(max_length=150)),
                ("discarded_at", models.DateTimeField(auto_now_add=True)),
                ("rows", models.TextField()),
                ("audit_entry_ids", models.JSONField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
    ]
