import ipaddress
import re

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str:
    """The address that the outermost trusted proxy saw; the rest of the header is the client's word."""
    forwarded = request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")
    if 0 < settings.TRUSTED_PROXIES <= len(forwarded):
        try:
            return str(ipaddress.ip_address(_without_port(forwarded[-settings.TRUSTED_PROXIES].strip())))
        except ValueError:
            pass
    return request.META.get("REMOTE_ADDR", "")


def _without_port(address: str) -> str:
    match = re.fullmatch(r"\[(.+)\](?::\d+)?|([\d.]+):\d+", address)
    return (match[1] or match[2]) if match else address
