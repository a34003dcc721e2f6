import pytest
from django.core.management import call_command

from negotiation.operations import schema
from negotiation.operations.refusal import Refusal


@pytest.mark.parametrize(
    "line", ["admit COM someone", "find_names", "recover_account someone", "verify_contract a.pdf", "worker"]
)
def test_a_command_that_reads_the_tables_says_when_there_are_none(monkeypatch, line):
    monkeypatch.setattr(schema, "applied", set)

    with pytest.raises(Refusal, match=r"Nothing is set up .* run `contrato setup` first"):
        call_command(*line.split())
