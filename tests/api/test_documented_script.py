import os
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest

from negotiation.actions.signing.sealing import seal_contract
from negotiation.models.signing.contracts import Contract
from tests.cast import EXAMPLES, PASSWORD

MANUAL = Path(__file__).parents[2] / "docs" / "api.md"


@pytest.mark.django_db(transaction=True)
def test_the_manuals_script_takes_a_year_to_its_sealed_pdf(live_server, cast, api, tmp_path):
    [script] = re.findall(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)
    (tmp_path / "negotiate.py").write_text(script, encoding="utf-8")
    tokens = " ".join(api(user).secret for user in cast.signers(cast.negotiation))
    command = [sys.executable, "negotiate.py", live_server.url, EXAMPLES / "district.json"]
    environment = os.environ | {"TOKENS": tokens, "PASSWORD": PASSWORD, "no_proxy": "*"}

    with subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True) as run:
        try:
            deadline = time.monotonic() + 180
            while run.poll() is None and time.monotonic() < deadline:
                # The worker's part.
                for contract in Contract.objects.filter(sealed_at=None):
                    seal_contract(contract.pk)
                time.sleep(0.2)
        finally:
            run.kill()
        output = run.stdout.read()

    assert run.returncode == 0
    contract = Contract.objects.get()
    agreement = contract.agreement
    assert (agreement.negotiation.year, agreement.negotiation.state) == (2028, "signed")
    assert 18_990_000 < agreement.offer.proposal.total <= 19_000_000
    assert f"offered {agreement.offer.proposal.total}" in output
    assert (tmp_path / "contract.pdf").read_bytes() == bytes(contract.versions.get().pdf)
