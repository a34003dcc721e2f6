from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from negotiation import access
from negotiation.access import accounts
from negotiation.actions.messages import links, notifications
from negotiation.models import User
from negotiation.models.messages.inbox import Notification
from negotiation.web.guidance.steps import MOST_COUNTED, shown_count, steps_for
from negotiation.web.requests import Request, page_number, paginate_uncounted
from negotiation.wording.events import describe, remark
from negotiation.wording.messages import place_of

STEPS_A_PAGE = 20
CHANGES_A_PAGE = 30


@require_safe
def inbox(request: Request) -> HttpResponse:
    rows = access.prepared(accounts.notifications, request.user)
    rows = rows.then("select_related", "event__negotiation__hospital", "event__hospital")
    only_unread = "unread" in request.GET
    shown = rows.filter(read=False) if only_unread else rows
    page = paginate_uncounted(request, shown, CHANGES_A_PAGE)
    number = page_number(request, "tasks")
    most = max(MOST_COUNTED, number * STEPS_A_PAGE + 1)
    steps = steps_for(request.user, most)
    context = {
        "awaiting": Paginator(steps, STEPS_A_PAGE).get_page(number),
        "awaiting_count": shown_count(len(steps), most),
        "changes": [_change(request.user, notification) for notification in page],
        "page": page,
        "today": timezone.localdate(),
        "only_unread": only_unread,
        "newest": rows.values("pk").first(),
    }
    return render(request, "messages/inbox.html", context)


@require_safe
def open_notification(request: Request, notification_id: UUID) -> HttpResponse:
    notification = access.get_or_not_found(accounts.notifications(request.user), notification_id)
    notifications.mark_read(actor=request.user, notification=notification)
    return redirect(links.event_path(notification.event))


@require_POST
def mark_all_read(request: Request) -> HttpResponse:
    newest = access.get_or_not_found(accounts.notifications(request.user), request.POST.get("up_to", ""))
    notifications.mark_all_read(actor=request.user, up_to=newest.created_at)
    return redirect("inbox")


def _change(user: User, notification: Notification) -> dict[str, Any]:
    event = notification.event
    return {
        "notification": notification,
        "place": place_of(event),
        "sentence": describe(event),
        "remark": remark(event),
        "mentioned": user.username in event.data.get("mentioned", []),
    }
