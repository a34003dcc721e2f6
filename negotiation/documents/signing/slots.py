"""Places in frozen HTML for what is known only later, such as a signer's name.

A slot is an element, so no text that a user typed can pass for one: that is always escaped.
"""

import re
from typing import Any

from django.template import Variable
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString, mark_safe

_SLOT = re.compile(r'<slot name="([\w.]+)"></slot>')


def slots_for(values: Any, path: str = "") -> Any:
    """The same dictionaries and lists, with a slot in the place of each value."""
    if isinstance(values, dict):
        return {key: slots_for(value, f"{path}.{key}") for key, value in values.items()}
    if isinstance(values, list):
        return [slots_for(value, f"{path}.{index}") for index, value in enumerate(values)]
    return format_html('<slot name="{}"></slot>', path[1:])


def filled(html: str, values: dict[str, Any]) -> SafeString:
    """Agreed terms outlive an upgrade, so a slot's name must never be withdrawn."""
    return mark_safe(_SLOT.sub(lambda slot: conditional_escape(Variable(slot[1]).resolve(values)), html))
