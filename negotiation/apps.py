import gc
from typing import Any

from django.apps import AppConfig
from django.core import checks
from django.core.management import call_command
from django.db.models.signals import post_migrate

from negotiation.site.checks import check_deployment

# Python's 700 has the collector walk every loaded module several times a second.
NEW_OBJECTS_BETWEEN_COLLECTIONS = 20_000


class NegotiationConfig(AppConfig):
    name = "negotiation"

    def ready(self) -> None:
        gc.set_threshold(NEW_OBJECTS_BETWEEN_COLLECTIONS)
        checks.register(check_deployment, checks.Tags.security)
        post_migrate.connect(_create_cache_table, sender=self)


def _create_cache_table(using: str, **kwargs: Any) -> None:
    call_command("createcachetable", database=using, verbosity=0)
