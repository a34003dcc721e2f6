from functools import cache
from typing import Any

from django.http import HttpRequest

from negotiation import access
from negotiation.access import accounts
from negotiation.web.guidance.steps import MOST_COUNTED, shown_count


def unread(request: HttpRequest) -> dict[str, Any]:
    # Templates call it on use, so that fragments without a menu pay no query for it.
    @cache
    def unread_count() -> int | str:
        rows = access.prepared(accounts.notifications, request.user).filter(read=False)
        return shown_count(rows.count_up_to(MOST_COUNTED))

    return {"unread_count": unread_count}
