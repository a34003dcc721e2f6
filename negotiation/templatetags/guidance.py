"""Where a year stands."""

from typing import Any

from django import template
from django.utils.html import format_html

from negotiation.access.guidance.progress import Stage
from negotiation.models import Negotiation
from negotiation.web.guidance import year_line as line

register = template.Library()


@register.inclusion_tag("guidance/year_line.html", takes_context=True)
def year_line(context: template.RequestContext, negotiation: Negotiation) -> dict[str, Any]:
    request: Any = context.request
    return line.year_line(request.user, negotiation) | {"path": request.path}


@register.simple_tag
def stage_badge(stage: Stage) -> str:
    return format_html('<span class="badge {}">{}</span>', line.STAGES[stage].tone, line.STAGES[stage].label)
