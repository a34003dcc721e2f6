from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("negotiation", "0016_draft_basis"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="notification",
            name="negotiation_user_id_526f46_idx",
        ),
        migrations.AddIndex(
            model_name="notification",
            index=models.Index(fields=["user", "read", "-created_at"], name="negotiation_user_id_bb0772_idx"),
        ),
        migrations.AddIndex(
            model_name="notification",
            index=models.Index(fields=["user", "-created_at"], name="negotiation_user_id_83d9af_idx"),
        ),
    ]
