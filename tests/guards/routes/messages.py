from tests.guards.routes.table import BOTH_SIDES, USERS, Author, routes

routes("", "inbox api:thread-list api:event-list api:notification-list", GET=USERS)
routes("", "api:notification-read-all", POST=USERS)
routes("notification", "notification", GET=USERS)
routes("notification", "api:notification-read", POST=USERS)
routes("newest notification", "inbox_read", POST=USERS)
routes("thread", "thread api:thread-detail", GET=BOTH_SIDES)
routes("thread", "thread_reply thread_resolve thread_reopen", POST=BOTH_SIDES)
routes("thread", "api:thread-reply api:thread-resolve api:thread-reopen api:thread-read", POST=BOTH_SIDES)
routes("comment", "comment_edit", {"text": "Edited"}, POST=Author(BOTH_SIDES))
routes("comment", "api:comment-detail", {"text": "Edited"}, GET=BOTH_SIDES, PATCH=Author(BOTH_SIDES))
