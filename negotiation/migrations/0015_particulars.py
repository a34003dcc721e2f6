from django.db import migrations, models

from negotiation.migrations._guards import GUARDS, changes, guard, with_guards_lifted

OFFER = GUARDS["negotiation_offer"]


class Migration(migrations.Migration):
    dependencies = [("negotiation", "0014_cancelling_and_undoing")]

    operations = with_guards_lifted(
        migrations.AddField("administration", "tax_number", models.CharField(blank=True, max_length=9)),
        migrations.AddField("administration", "address", models.CharField(blank=True, max_length=200)),
        migrations.AddField("administration", "logo", models.TextField(blank=True)),
        migrations.AddField("hospital", "legal_name", models.CharField(blank=True, max_length=200)),
        migrations.AddField("hospital", "tax_number", models.CharField(blank=True, max_length=9)),
        migrations.AddField("hospital", "address", models.CharField(blank=True, max_length=200)),
        migrations.AddField("negotiation", "file_number", models.CharField(blank=True, max_length=60)),
        migrations.AddField("offer", "particulars", models.JSONField(blank=True, default=dict)),
    )
    operations += [guard("negotiation_offer", (f"{OFFER[0]} OR {changes('particulars')}", OFFER[1]), OFFER)]
