from uuid import UUID

from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.access.accounts import notifications
from negotiation.actions.messages.notifications import mark_all_read, mark_read
from negotiation.api.base import Endpoint, documented, route
from negotiation.api.serializers.common import PageQuery
from negotiation.api.serializers.messages import inbox as serializers


class Awaiting(Endpoint):
    @documented(
        "What each negotiation awaits from you, nearest deadline first",
        gives=serializers.Awaited,
        query=PageQuery,
    )
    def list(self, request: Request) -> Response:
        self.query(PageQuery)
        return self.show_page(serializers.Awaited, access.awaiting(self.user))


class Notifications(Endpoint):
    @documented(
        "What changed, newest first", gives=serializers.Notification, query=serializers.NotificationQuery
    )
    def list(self, request: Request) -> Response:
        rows = notifications(self.user).select_related("event")
        return self.show_filtered(serializers.Notification, rows, serializers.NotificationQuery)

    @route("post", "Mark one read", gives=None)
    def read(self, request: Request, pk: UUID) -> Response:
        mark_read(actor=self.user, notification=access.get_or_not_found(notifications(self.user), pk))
        return Response(status=204)

    @route("post", "Mark them all read", detail=False, takes=serializers.ReadAllInput, gives=None)
    def read_all(self, request: Request) -> Response:
        mark_all_read(actor=self.user, **self.body(serializers.ReadAllInput))
        return Response(status=204)
