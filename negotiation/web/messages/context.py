from functools import cache
from typing import Any

from django.http import HttpRequest

from negotiation import access
from negotiation.access import accounts

# Every page shows the count, and the Administration of a large region may have thousands unread.
MOST_COUNTED = 99


def unread(request: HttpRequest) -> dict[str, Any]:
    # Templates call it on use, so that fragments without a menu pay no query for it.
    @cache
    def unread_count() -> int | str:
        rows = access.prepared(accounts.notifications, request.user).filter(read=False)
        count = rows.count_up_to(MOST_COUNTED + 1)
        return count if count <= MOST_COUNTED else f"{MOST_COUNTED}+"

    return {"unread_count": unread_count}
