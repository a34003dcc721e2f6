from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from negotiation.models import Audience, Goal, Proposal
from negotiation.web.forms import Form, KeyedForm
from negotiation.wording.goals import names_in


class EditForm(Form):
    text = forms.CharField(label=_("Your comment"), widget=forms.Textarea(attrs={"rows": 3}))


class ReplyForm(KeyedForm):
    text = forms.CharField(label=_("Your reply"), widget=forms.Textarea(attrs={"rows": 2}))


class ThreadForm(KeyedForm):
    field_for_path = {"line": "about", "goal": "about"}
    about = forms.ChoiceField(label=_("About"), required=False)
    text = forms.CharField(label=_("Your comment"), widget=forms.Textarea(attrs={"rows": 4}))
    audience = forms.ChoiceField(label=_("Who will read it"), choices=Audience, required=False)

    def __init__(self, proposal: Proposal, month: int | None, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        lines = names_in(proposal.scenario, "lines")
        self.month, goals = month, (gettext("Goals"), [(f"goal:{goal}", goal.label) for goal in Goal])
        self.fields["about"].choices = [  # type: ignore[attr-defined]
            *([("", gettext("The whole return"))] if month else [("", gettext("The whole proposal")), goals]),
            (gettext("Lines"), [(f"line:{code}", label) for code, label in lines.items()]),
        ]

    def arguments(self) -> dict[str, Any]:
        """For `start_thread`, which takes the subject as `line=` or `goal=`."""
        data: dict[str, Any] = self.cleaned_data | {"month": self.month}
        kind, _colon, code = data.pop("about").partition(":")
        return data | ({kind: code} if kind else {})
