from django.urls import path

from negotiation.web.messages import views

urlpatterns = [
    path("inbox/", views.inbox, name="inbox"),
    path("inbox/read/", views.mark_all_read, name="inbox_read"),
    path("inbox/<uuid:notification_id>/", views.open_notification, name="notification"),
]
