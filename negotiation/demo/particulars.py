"""Invented particulars for the demo's parties, and a logo drawn here."""

import io

from PIL import Image, ImageDraw, ImageFont

from negotiation.actions.signing.particulars import (
    describe_administration,
    describe_hospital,
    set_file_number,
)
from negotiation.documents import fonts
from negotiation.models import Hospital, Negotiation, User

TEAL = "#0b4552"


def describe_region(actor: User) -> None:
    describe_administration(
        actor=actor,
        name="Servicio Regional de Salud (ejemplo)",
        tax_number="Q0000001H",
        address="Plaza del Ejemplo, 1, 00000 Villaejemplo (NIF y domicilio inventados)",
        logo=logo(),
    )


def describe(actor: User, hospital: Hospital, tax_number: str) -> None:
    describe_hospital(
        actor=actor,
        hospital=hospital,
        legal_name=f"Ente Público {hospital.name}",
        tax_number=tax_number,
        address="Avenida del Ejemplo, 2, 00000 Villaejemplo (NIF y domicilio inventados)",
    )


def number(actor: User, talks: Negotiation) -> None:
    file_number = f"CP-{talks.year}/{talks.hospital.code} (inventado)"
    set_file_number(actor=actor, negotiation=talks, file_number=file_number)


def logo() -> bytes:
    picture = Image.new("RGB", (720, 200), "white")
    pen = ImageDraw.Draw(picture)
    pen.rounded_rectangle((0, 10, 180, 190), 36, fill=TEAL)
    pen.rectangle((72, 45, 108, 155), fill="white")
    pen.rectangle((35, 82, 145, 118), fill="white")
    font = ImageFont.truetype(io.BytesIO(fonts.font_bytes("sans-bold")), 56)
    pen.text((210, 100), "Logotipo inventado", fill=TEAL, font=font, anchor="lm")
    stored = io.BytesIO()
    picture.save(stored, "PNG")
    return stored.getvalue()
