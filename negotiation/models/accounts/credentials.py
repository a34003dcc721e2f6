"""What a person proves their identity with, besides a password."""

from django.db import models
from django_otp.plugins.otp_totp.models import TOTPDevice

from negotiation import encryption
from negotiation.models.accounts.people import User
from negotiation.models.base import Record


class Authenticator(TOTPDevice):
    """django-otp's authenticator app, with its key encrypted."""

    # A key without it is in hexadecimal, as a backup from before they were encrypted holds it.
    ENCRYPTED = "aes:"

    class Meta:
        proxy = True

    @classmethod
    def encrypted(cls, key: str) -> str:
        return cls.ENCRYPTED + encryption.encrypt_short(bytes.fromhex(key))

    @property
    def bin_key(self) -> bytes:
        if self.key.startswith(self.ENCRYPTED):
            return encryption.decrypt_short(self.key.removeprefix(self.ENCRYPTED))
        return bytes.fromhex(self.key)


class DirectoryAccount(models.Model):
    """Who a person is to the OpenID provider."""

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="+")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)
    # The one-time password that stands for having just authenticated there.
    proof_digest = models.CharField(max_length=64, blank=True)
    proved_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_account_per_subject")]


class Token(Record):
    """A personal API token. Revoking it deletes the row."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    # The secret's last characters, by which its owner recognises it.
    ending = models.CharField(max_length=4)
    last_used_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["created_at"]
        constraints = [models.UniqueConstraint(fields=["user", "name"], name="one_token_per_name")]
