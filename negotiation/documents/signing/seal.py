"""The PAdES seal."""

from contextlib import closing

import aiohttp
from asn1crypto import cms, keys, tsp, x509
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from django.conf import settings
from django.utils import timezone
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import signers, timestamps
from pyhanko.sign.fields import SigSeedSubFilter
from pyhanko_certvalidator.registry import SimpleCertificateStore

from negotiation.documents.signing.certificates import SealIdentity
from negotiation.documents.signing.failures import SealingFailed
from negotiation.documents.signing.reader import Reader
from negotiation.documents.signing.signatures import DigitalSignature, describe, run, status_of
from negotiation.documents.signing.trust import CLOCK_SKEW

# The seal's field is named after the code, by which a damaged file is still recognised.
FIELD_PREFIX = "CSV"
TIMESTAMP_SECONDS = 15


class Timestamper(timestamps.TimeStamper):
    """pyHanko's own client knows no proxy, and refuses replies that RFC 3161 allows."""

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        try:
            return await super().async_timestamp(message_digest, md_algorithm)
        # The last three: an answer that is not ASN.1.
        except (aiohttp.ClientError, OSError, ValueError, TypeError, KeyError) as error:
            raise SealingFailed("timestamp") from error

    async def async_request_tsa_response(self, req: tsp.TimeStampReq) -> tsp.TimeStampResp:
        """Servers name the reply's media type in several ways, so only its content is judged."""
        timeout, headers = (
            aiohttp.ClientTimeout(TIMESTAMP_SECONDS),
            {"Content-Type": "application/timestamp-query"},
        )
        async with (
            aiohttp.ClientSession(timeout=timeout, trust_env=True, raise_for_status=True) as session,
            session.post(settings.TIMESTAMP_URL, data=req.dump(), headers=headers) as response,
        ):
            reply = tsp.TimeStampResp.load(await response.read())
        if reply["status"]["status"].native == "granted_with_mods":
            reply["status"]["status"] = "granted"
        return reply


def seal(pdf: bytes, identity: SealIdentity, *, code: str) -> tuple[bytes, DigitalSignature]:
    """An approval signature: a certifying one would forbid the visible signatures added later."""
    metadata = signers.PdfSignatureMetadata(
        field_name=FIELD_PREFIX + code, md_algorithm="sha256", subfilter=SigSeedSubFilter.PADES
    )
    timestamper = Timestamper() if settings.TIMESTAMP_URL else None
    with closing(Reader(pdf)) as reader:
        writer = IncrementalPdfFileWriter.from_reader(reader)
        output = run(signers.async_sign_pdf(writer, metadata, _signer(identity), timestamper=timestamper))
    sealed = output.getvalue()
    with closing(Reader(sealed)) as reader:
        return sealed, _check(reader, is_own=identity.is_own)


def _signer(identity: SealIdentity) -> signers.SimpleSigner:
    certificate, *chain = (
        x509.Certificate.load(each.public_bytes(Encoding.DER))
        for each in (identity.certificate, *identity.chain)
    )
    key = keys.PrivateKeyInfo.load(
        identity.key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    )
    return signers.SimpleSigner(certificate, key, SimpleCertificateStore.from_certs(chain))


def _check(sealed: Reader, *, is_own: bool) -> DigitalSignature:
    """What is stored can never be replaced, so it is read back first."""
    [embedded] = sealed.embedded_signatures
    status = status_of(embedded)
    if not (status.intact and status.valid):
        raise SealingFailed("certificate_unreadable")
    stamp = status.timestamp_validity
    is_sound = stamp and stamp.intact and stamp.valid and abs(stamp.timestamp - timezone.now()) < CLOCK_SKEW
    if settings.TIMESTAMP_URL and not is_sound:
        raise SealingFailed("timestamp")
    return describe(embedded, status, kind="own_seal" if is_own else "seal")
