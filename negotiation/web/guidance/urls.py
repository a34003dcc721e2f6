from django.urls import path

from negotiation.web.guidance import guide, home

urlpatterns = [
    path("", home.home, name="home"),
    path("guide/", guide.guide, name="guide"),
]
