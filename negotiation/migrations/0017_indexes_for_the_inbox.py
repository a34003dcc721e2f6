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
            index=models.Index(fields=["user", "-created_at", "id"], name="inbox"),
        ),
        migrations.AddIndex(
            model_name="notification",
            index=models.Index(
                condition=models.Q(("read", False)), fields=["user", "-created_at", "id"], name="unread"
            ),
        ),
        migrations.AddIndex(
            model_name="proposal",
            index=models.Index(fields=["round", "side", "state", "-shared_at"], name="newest_shared"),
        ),
    ]
