from uuid import UUID

from django.db.models import Q
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.actions.messages import threads
from negotiation.api.base import Endpoint, documented, route
from negotiation.api.serializers.messages import threads as serializers
from negotiation.errors import Forbidden


class Threads(Endpoint):
    @documented(
        "The threads that you may read, oldest first", gives=serializers.Thread, query=serializers.ThreadQuery
    )
    def list(self, request: Request) -> Response:
        rows = access.threads(self.user).alias(has_unread=Q(unread__gt=0))
        return self.show_filtered(serializers.Thread, rows, serializers.ThreadQuery)

    @documented("A thread with its comments", gives=serializers.Thread)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return self._show(pk)

    @route("post", "Reply", takes=serializers.CommentInput, gives=serializers.Comment, status=201, keyed=True)
    def reply(self, request: Request, pk: UUID) -> Response:
        thread = access.get_thread(self.user, pk)
        comment = threads.reply(
            actor=self.user, thread=thread, key=self.key, **self.body(serializers.CommentInput)
        )
        return self.show(serializers.Comment, comment, 201)

    @route("post", "Resolve it", gives=serializers.Thread)
    def resolve(self, request: Request, pk: UUID) -> Response:
        threads.resolve(actor=self.user, thread=access.get_thread(self.user, pk))
        return self._show(pk)

    @route("post", "Reopen it", gives=serializers.Thread)
    def reopen(self, request: Request, pk: UUID) -> Response:
        threads.reopen(actor=self.user, thread=access.get_thread(self.user, pk))
        return self._show(pk)

    @route("post", "Mark it read", gives=serializers.Thread)
    def read(self, request: Request, pk: UUID) -> Response:
        threads.mark_read(actor=self.user, threads=[access.get_thread(self.user, pk)])
        return self._show(pk)

    def _show(self, pk: UUID) -> Response:
        return self.show(serializers.Thread, access.get_thread(self.user, pk))


class Comments(Endpoint):
    @documented("A comment", gives=serializers.Comment)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return self.show(serializers.Comment, access.get_comment(self.user, pk))

    @documented(
        "Edit your comment; its earlier text is kept",
        takes=serializers.CommentInput,
        gives=serializers.Comment,
    )
    def partial_update(self, request: Request, pk: UUID) -> Response:
        comment = access.get_comment(self.user, pk)
        if comment.author_id != self.user.pk:
            raise Forbidden(_("Only its author can edit a comment."))
        edited = threads.edit_comment(actor=self.user, comment=comment, **self.body(serializers.CommentInput))
        return self.show(serializers.Comment, edited)


class History(Endpoint):
    @documented(
        "Who did what, as you may see it, newest first", gives=serializers.Event, query=serializers.EventQuery
    )
    def list(self, request: Request) -> Response:
        return self.show_filtered(serializers.Event, access.events(self.user), serializers.EventQuery)
