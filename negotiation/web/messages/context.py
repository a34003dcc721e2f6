from functools import cache
from typing import Any

from django.http import HttpRequest

from negotiation import access
from negotiation.access import accounts
from negotiation.web.guidance.steps import MOST_COUNTED


def unread(request: HttpRequest) -> dict[str, Any]:
    # Templates call it on use, so that fragments without a menu pay no query for it.
    @cache
    def unread_count() -> int | str:
        rows = access.prepared(accounts.notifications, request.user).filter(read=False)
        count = rows.count_up_to(MOST_COUNTED)
        return count if count < MOST_COUNTED else f"{count - 1}+"

    return {"unread_count": unread_count}
