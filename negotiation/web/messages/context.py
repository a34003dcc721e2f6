from functools import cache
from typing import Any

from django.http import HttpRequest

from negotiation.access import accounts


def unread(request: HttpRequest) -> dict[str, Any]:
    # Templates call it on use, so that fragments without a menu pay no query for it.
    @cache
    def unread_count() -> int:
        return accounts.notifications(request.user).filter(read=False).count()

    return {"unread_count": unread_count}
