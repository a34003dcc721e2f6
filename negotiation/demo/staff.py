"""Staffing a hospital as its people would: by invitation, with consent."""

from negotiation.actions.accounts import consents, invitations
from negotiation.actions.messages import links
from negotiation.models import Hospital, Role, User


def staff(administration: User, hospital: Hospital, suffix: str, place: str, password: str) -> list[User]:
    """Returns its management and its medical direction: `gerencia` and `direccion`, with the suffix."""

    def bring(inviter: User, stem: str, role: Role, post: str) -> User:
        invitation = invitations.invite(
            actor=inviter,
            hospital=hospital,
            email=f"{stem}{suffix}@example.org",
            role=role,
            office=f"Titular de la {post}",
        )
        return invitations.accept_as_newcomer(
            key=links.invitation_key(invitation),
            name=f"{post} del {place}",
            password=password,
            username=stem + suffix,
        )

    management = bring(administration, "gerencia", Role.MANAGEMENT, "Gerencia")
    direction = bring(management, "direccion", Role.MEDICAL_DIRECTION, "Dirección Médica")
    consents.consent(actor=administration, change=direction.seat_changes.get())
    return [management, direction]
