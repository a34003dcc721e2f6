"""Django's SMTP backend, with user names and passwords in UTF-8 (RFC 4616). Python's own takes only ASCII."""

import base64
import smtplib
from typing import Any

from django.core.mail.backends import smtp


class _Plain(smtplib.SMTP):
    def login(self, user: str, password: str, **options: Any) -> tuple[int, bytes]:
        if (user + password).isascii():
            return super().login(user, password, **options)
        self.ehlo_or_helo_if_needed()
        has_plain = "PLAIN" in self.esmtp_features.get("auth", "").upper().split()
        code, text = self.docmd("AUTH", "PLAIN" if has_plain else "LOGIN")
        for answer in [f"\0{user}\0{password}"] if has_plain else [user, password]:
            if code == 334:
                code, text = self.docmd(base64.b64encode(answer.encode()).decode())
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, text)
        return code, text


class _OverTLS(_Plain, smtplib.SMTP_SSL):
    pass


class EmailBackend(smtp.EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _OverTLS if self.use_ssl else _Plain
