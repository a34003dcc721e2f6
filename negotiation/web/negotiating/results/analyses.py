"""The costly analyses, worked out once per scenario for everyone who may see it."""

import hashlib
import json
from collections.abc import Callable

from django.core.cache import cache

import optimizer
from negotiation.actions import heavy_work
from negotiation.models import User
from negotiation.web.negotiating.results.plan import Row

KEPT_SECONDS = 24 * 3600


def analyse(user: User, analysis: Callable[[optimizer.Scenario], Row], scenario: Row) -> Row:
    digest = hashlib.sha256(json.dumps(scenario, sort_keys=True).encode()).hexdigest()
    key = f"analysis:{optimizer.__version__}:{analysis.__name__}:{digest}"
    answer = cache.get(key)
    if answer is None:
        with heavy_work.place_for(user):
            answer = analysis(optimizer.Scenario.from_dict(scenario))
        cache.set(key, answer, KEPT_SECONDS)
    return answer
