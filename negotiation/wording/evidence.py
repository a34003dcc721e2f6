"""What a signature rests on: who admitted its signer, and how they proved their identity.

`evidence` is empty on signatures from before it was kept. Otherwise it has:
- `admission`: `at`, the signer's `name` then, who admitted them (`by`: a `name` and a `role` each, or nobody
  for the server's operator) and who proposed it (`proposer`). It is empty if the history did not say.
- `issuer`: the OpenID provider that authenticated them, or blank for a password.
- `second_factor`: whether they also gave a code.
"""

import datetime
from typing import Any

from django.utils import timezone
from django.utils.text import get_text_list
from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.models import Role, Signature


def describe_evidence(signature: Signature) -> str:
    evidence = signature.evidence
    if not evidence:
        return ""
    admission = evidence["admission"]
    sentences = [_admitted(admission) if admission else _("There is no record of who gave them access.")]
    if admission and admission["name"] != signature.name:
        sentences.append(_("Their account then had the name “%(name)s”.") % admission)
    return " ".join([*sentences, _proved(evidence)])


def _admitted(admission: dict[str, Any]) -> str:
    moment = timezone.localtime(
        datetime.datetime.fromisoformat(admission["at"]), timezone.get_default_timezone()
    )
    people = get_text_list([_named(person) for person in admission["by"]], _("and"))
    if not people:
        sentence = _("Access given on %(day)s by the server's operator.")
    elif admission["proposer"]:
        sentence = _("Access given on %(day)s by %(people)s, at the proposal of %(proposer)s.")
    else:
        sentence = _("Access given on %(day)s by %(people)s.")
    return sentence % {
        "day": formatting.day(moment.date()),
        "people": people,
        "proposer": admission["proposer"],
    }


def _named(person: dict[str, str]) -> str:
    return f"{person['name']} ({Role(person['role']).label})" if person["role"] else person["name"]


def _proved(evidence: dict[str, Any]) -> str:
    if evidence["issuer"] and evidence["second_factor"]:
        return (
            _("Identity proved at the corporate directory %(issuer)s, and with a second factor.") % evidence
        )
    if evidence["issuer"]:
        return _("Identity proved at the corporate directory %(issuer)s.") % evidence
    if evidence["second_factor"]:
        return _("Identity proved with a password and a second factor.")
    return _("Identity proved with a password.")
