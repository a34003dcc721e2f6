from uuid import UUID

from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.access.people import notifications
from negotiation.actions.notifications import mark_all_read, mark_read
from negotiation.api.base import Endpoint, documented, route
from negotiation.api.shapes import inbox as shapes
from negotiation.api.shapes.common import PageQuery


class Awaiting(Endpoint):
    @documented(
        "What each negotiation awaits from you, nearest deadline first", gives=shapes.Awaited, query=PageQuery
    )
    def list(self, request: Request) -> Response:
        self.query(PageQuery)
        return self.show_page(shapes.Awaited, access.awaiting(self.user))


class Notifications(Endpoint):
    @documented("What changed, newest first", gives=shapes.Notification, query=shapes.NotificationQuery)
    def list(self, request: Request) -> Response:
        rows = notifications(self.user).select_related("event")
        return self.show_filtered(shapes.Notification, rows, shapes.NotificationQuery)

    @route("post", "Mark one read", gives=None)
    def read(self, request: Request, pk: UUID) -> Response:
        mark_read(actor=self.user, notification=access.one(notifications(self.user), pk))
        return Response(status=204)

    @route("post", "Mark them all read", detail=False, takes=shapes.ReadAllInput, gives=None)
    def read_all(self, request: Request) -> Response:
        mark_all_read(actor=self.user, **self.body(shapes.ReadAllInput))
        return Response(status=204)
