from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("negotiation", "0007_suggestions_and_quality_results"),
    ]

    operations = [
        migrations.AddField(
            model_name="pastactivity",
            name="months",
            field=models.JSONField(blank=True, default=list),
        ),
    ]
