"""What a failure to send means, and how to log it without the addresses that a server's reply quotes."""

import re
import smtplib
import ssl

STATUS = re.compile(r"[245]\.\d{1,3}\.\d{1,3}\b")
# RFC 3463: no such mailbox or domain, a malformed address, a mailbox moved or disabled. RFC 7505: no mail.
DEAD_STATUSES = {"5.1.1", "5.1.2", "5.1.3", "5.1.6", "5.2.1", "5.1.10"}
DEAD_WORDS = re.compile(r"(no such|unknown) (user|mailbox|recipient)|(user|recipient) unknown", re.IGNORECASE)
ABOUT_US = re.compile(r"\b(sender|relay)", re.IGNORECASE)


def is_dead_mailbox(error: Exception) -> bool:
    """Servers give the same 550 and 553 when they refuse our sender or to relay, which an operator mends."""
    code, status, text = _reply(error)
    if not isinstance(error, smtplib.SMTPRecipientsRefused) or code < 500:
        return False
    return status in DEAD_STATUSES if status else bool(DEAD_WORDS.search(text) and not ABOUT_US.search(text))


def cause_of(error: Exception) -> str:
    code, status, _text = _reply(error)
    if code:
        return f"{type(error).__name__} {code} {status}".strip()
    is_network = isinstance(error, ssl.SSLError | ConnectionError)
    return f"{type(error).__name__}: {error}" if is_network else type(error).__name__


def _reply(error: Exception) -> tuple[int, str, str]:
    """The server's code, its enhanced status and its text, as far as it gave them."""
    code, raw = getattr(error, "smtp_code", 0), getattr(error, "smtp_error", b"")
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        # Each e-mail has one reader.
        [(code, raw)] = error.recipients.values()
    text = raw.decode(errors="replace") if isinstance(raw, bytes) else raw
    status = STATUS.match(text.lstrip("#"))
    return code, status[0] if status else "", text
