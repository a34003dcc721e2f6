from uuid import UUID

from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.access import Permission
from negotiation.access.negotiating.in_force import left_to_settlement
from negotiation.access.negotiating.suggestions import get_suggestion, suggestions
from negotiation.actions.negotiating import rules
from negotiation.actions.negotiating import suggestions as actions
from negotiation.api.base import Endpoint, documented, route
from negotiation.api.serializers.negotiating import rules as serializers
from negotiation.api.serializers.negotiating.negotiations import Negotiation
from negotiation.api.views.negotiating.negotiations import show_negotiation
from negotiation.models import Suggestion
from optimizer.settlement.what_if import what_if


class Rules(Endpoint):
    """More addresses under a negotiation."""

    @route(
        "put",
        "Set the settlement rules and quality objectives",
        takes=serializers.SettlementRules,
        gives=Negotiation,
    )
    def settlement_rules(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.SET_CONDITIONS)
        rules.set_rules(
            actor=self.user, negotiation=negotiation, changes=self.body(serializers.SettlementRules)
        )
        return show_negotiation(self, pk)

    @route(
        "post",
        "Copy the settlement rules to other negotiations",
        takes=serializers.CopyRulesInput,
        gives=None,
    )
    def copy_rules(self, request: Request, pk: UUID) -> Response:
        source, given = self.negotiation(pk, Permission.SET_CONDITIONS), self.body(serializers.CopyRulesInput)
        given["targets"] = [access.get_negotiation(self.user, target) for target in given["targets"]]
        rules.copy_rules(actor=self.user, source=source, **given)
        return Response(status=204)

    @route(
        "post",
        "Suggest other rules, objectives or words",
        takes=serializers.SuggestionInput,
        gives=serializers.Suggestion,
        status=201,
        keyed=True,
    )
    def suggestions(self, request: Request, pk: UUID) -> Response:
        negotiation, given = self.negotiation(pk, Permission.SUGGEST), self.body(serializers.SuggestionInput)
        made = actions.suggest(actor=self.user, negotiation=negotiation, key=self.key, **given)
        return self.show(serializers.Suggestion, made, 201)


class ProposalRules(Endpoint):
    @route(
        "get", "What its settlement rules are worth if the year ends otherwise", gives=serializers.RulesWorth
    )
    def rules_worth(self, request: Request, pk: UUID) -> Response:
        proposal = access.get_proposal(self.user, pk)
        self.count_as_heavy()
        rules, unpaid = proposal.settlement_rules, left_to_settlement(self.user, proposal)
        outcomes = what_if(proposal.result["contract"], rules, unpaid) if proposal.is_solved else []
        return self.show(serializers.RulesWorth, {"outcomes": outcomes})


class Suggestions(Endpoint):
    @documented(
        "The hospitals' suggestions, newest first",
        gives=serializers.Suggestion,
        query=serializers.SuggestionQuery,
    )
    def list(self, request: Request) -> Response:
        return self.show_filtered(serializers.Suggestion, suggestions(self.user), serializers.SuggestionQuery)

    @documented("A suggestion", gives=serializers.Suggestion)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return self.show(serializers.Suggestion, get_suggestion(self.user, pk))

    @route("post", "Take it", takes=serializers.AnswerInput, gives=serializers.Suggestion)
    def take(self, request: Request, pk: UUID) -> Response:
        taken = actions.take(
            actor=self.user, suggestion=self._to_answer(pk), **self.body(serializers.AnswerInput)
        )
        return self.show(serializers.Suggestion, taken)

    @route(
        "post", "Answer it, and change nothing", takes=serializers.AnswerInput, gives=serializers.Suggestion
    )
    def leave(self, request: Request, pk: UUID) -> Response:
        left = actions.leave(
            actor=self.user, suggestion=self._to_answer(pk), **self.body(serializers.AnswerInput)
        )
        return self.show(serializers.Suggestion, left)

    @route("post", "Withdraw it", gives=serializers.Suggestion)
    def withdraw(self, request: Request, pk: UUID) -> Response:
        withdrawn = actions.withdraw(actor=self.user, suggestion=get_suggestion(self.user, pk))
        return self.show(serializers.Suggestion, withdrawn)

    def _to_answer(self, pk: UUID) -> Suggestion:
        suggestion = get_suggestion(self.user, pk)
        self.seats.at(suggestion.negotiation.hospital_id).require(Permission.SET_CONDITIONS)
        return suggestion
