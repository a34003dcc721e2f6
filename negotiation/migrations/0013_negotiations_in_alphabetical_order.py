from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("negotiation", "0012_forecast_due"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="negotiation",
            options={"ordering": ["-year", "hospital__name__alphabetical", "id"]},
        ),
    ]
