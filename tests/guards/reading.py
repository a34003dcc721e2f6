import io
import zipfile

from tests.documents.reading import text as pdf_text


def all_of(response):
    """Everything in a response as text, with its headers, and with PDFs and workbooks opened."""
    content = response.getvalue()
    if content.startswith(b"%PDF"):
        body = pdf_text(content)
    elif content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            body = "\n".join(archive.read(name).decode(errors="replace") for name in archive.namelist())
    else:
        body = content.decode()
    # Lengths of binary files vary with compression, and their tags are hashes of what is compared anyway.
    headers = [
        f"{name}: {value}" for name, value in response.items() if name not in ("Content-Length", "ETag")
    ]
    return "\n".join([str(response.status_code), *headers, body])


def html_of(response):
    """A page, or the part of one that a script would insert. Anything else gives nothing."""
    kind = response["Content-Type"].split(";")[0]
    if kind == "application/json":
        return response.json().get("html", "")
    return response.text if kind == "text/html" else ""
