"""Certificates, a timestamp server on loopback, and the things that people do to a sealed file."""

import contextlib
import datetime
import functools
import io
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

from asn1crypto import tsp
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, Encoding, pkcs12
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers, timestamps

from negotiation.documents.signing.reader import Reader
from negotiation.documents.signing.signatures import run

PASSWORD = "clave del certificado"
# On the last page, to the left of the text.
MARGIN = (5, 300, 60, 500)


@functools.cache
def _key(name):
    return rsa.generate_private_key(public_exponent=65537, key_size=2048)


class Identity:
    def __init__(self, name, *, issuer=None, days=(-1, 365), usage="content_commitment", extensions=()):
        self.key, self.issuer = _key(name), issuer
        self.name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)])
        start, end = (datetime.datetime.now(datetime.UTC) + datetime.timedelta(days=each) for each in days)
        uses = "digital_signature content_commitment key_encipherment data_encipherment key_agreement"
        uses += " key_cert_sign crl_sign encipher_only decipher_only"
        builder = (
            x509.CertificateBuilder((issuer or self).name, self.name, self.key.public_key())
            .serial_number(x509.random_serial_number())
            .not_valid_before(start)
            .not_valid_after(end)
            .add_extension(x509.BasicConstraints(usage == "key_cert_sign", None), critical=True)
            .add_extension(x509.KeyUsage(**{use: use == usage for use in uses.split()}), critical=True)
        )
        for extension in extensions:
            builder = builder.add_extension(extension, critical=False)
        self.certificate = builder.sign((issuer or self).key, hashes.SHA256())

    def pem(self):
        return self.certificate.public_bytes(Encoding.PEM)

    def pkcs12(self):
        chain = [self.issuer.certificate] if self.issuer else None
        protection = BestAvailableEncryption(PASSWORD.encode())
        return pkcs12.serialize_key_and_certificates(None, self.key, self.certificate, chain, protection)

    def signer(self):
        return signers.SimpleSigner.load_pkcs12_data(self.pkcs12(), [], PASSWORD.encode())

    def sign(self, pdf, *, field="Firma", box=None, page=-1, digest="sha256", before=None, **options):
        """As an outside program does: in an appended update. `before` may change the file first."""
        writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
        if before:
            before(writer)
        metadata = signers.PdfSignatureMetadata(field_name=field, md_algorithm=digest)
        place = fields.SigFieldSpec(field, on_page=page, box=box)
        return run(
            signers.async_sign_pdf(writer, metadata, self.signer(), new_field_spec=place, **options)
        ).getvalue()


def authority(name="Autoridad de prueba"):
    return Identity(name, usage="key_cert_sign", days=(-900, 900))


def use_for_sealing(identity, settings, folder):
    path = folder / "sello.p12"
    path.write_bytes(identity.pkcs12())
    settings.SEAL_CERTIFICATE, settings.SEAL_PASSWORD = str(path), PASSWORD


def updated(pdf, change):
    writer, output = IncrementalPdfFileWriter(io.BytesIO(pdf)), io.BytesIO()
    change(writer)
    writer.write(output)
    return output.getvalue()


def paint_over_first_page(writer):
    paint = generic.StreamObject(stream_data=b"1 1 1 rg 0 0 600 400 re f")
    writer.add_stream_to_page(0, writer.add_object(paint))


def with_object_freed(pdf, number=None):
    """Appends an update that frees an object: by default a number never used, as iText does."""
    reader = Reader(pdf)
    size, root, info = (reader.trailer.raw_get(key) for key in ("/Size", "/Root", "/Info"))
    table = f"xref\n0 1\n0000000000 65535 f \n{number or size} 1\n0000000000 65535 f \n"
    trailer = f"/Size {size + 1} /Root {root.idnum} 0 R /Info {info.idnum} 0 R /Prev {reader.last_startxref}"
    return pdf + f"{table}trailer\n<<{trailer}>>\nstartxref\n{len(pdf)}\n%%EOF\n".encode()


def with_byte_changed(pdf, position):
    return pdf[:position] + bytes([pdf[position] ^ 1]) + pdf[position + 1 :]


def timestamper(issuer=None, *, days_ago=0, purpose=ExtendedKeyUsageOID.TIME_STAMPING, days=(-900, 365)):
    extensions = [x509.ExtendedKeyUsage([purpose])]
    signer = Identity("Sellado de tiempo de prueba", issuer=issuer, days=days, extensions=extensions).signer()
    moment = datetime.datetime.now(datetime.UTC) - datetime.timedelta(days=days_ago) if days_ago else None
    return timestamps.DummyTimeStamper(signer.signing_cert, signer.signing_key, fixed_dt=moment)


def timestamp_reply(request, **options):
    return run(timestamper(**options).async_request_tsa_response(tsp.TimeStampReq.load(request))).dump()


@contextlib.contextmanager
def loopback_server(reply=timestamp_reply, *, status=200, media_type="application/timestamp-reply"):
    """Yields its address and the list of paths that it has been asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            asked.append(self.path)
            body = reply(self.rfile.read(int(self.headers.get("Content-Length", 0))))
            with contextlib.suppress(ConnectionError):
                self.send_response(status)
                self.send_header("Content-Type", media_type)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

        do_GET = do_POST

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", asked
        finally:
            server.shutdown()
