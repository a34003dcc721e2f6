"""What each draft remembers of the hospital's data, so that it can tell later what has changed."""

from typing import Any

from negotiation.models import Hospital, Proposal
from negotiation.models.negotiating.proposals import DraftBasis


def capacity_of(hospital: Hospital) -> dict[str, Any]:
    """Its wards, services and resources, as a scenario has them."""
    services = hospital.services.filter(retired=False).select_related("ward")
    return {
        "wards": [
            {
                "code": w.code,
                "name": w.name,
                "beds": w.beds,
                "days": w.days,
                "max_occupancy": float(w.max_occupancy),
            }
            for w in hospital.wards.all()
        ],
        "services": [{"code": s.code, "name": s.name, "ward": s.ward and s.ward.code} for s in services],
        "resources": [
            {"code": r.code, "name": r.name, "unit": r.unit, "available": float(r.available)}
            for r in hospital.resources.all()
        ],
    }


def keep_basis(draft: Proposal, source: Proposal | None, given: DraftBasis | None) -> None:
    """A copy takes its source's, but never the other side's, whose growth and waiting lists are secret."""
    if source and (source.side, source.round_id) == (draft.side, draft.round_id):
        given = DraftBasis.objects.filter(proposal=source).first()
    basis = given or DraftBasis(tables=capacity_of(draft.negotiation.hospital))
    DraftBasis.objects.create(proposal=draft, tables=basis.tables, recipe=basis.recipe)
