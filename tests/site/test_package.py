"""The wheel, unpacked far from the checkout, is the whole product."""

import ast
import json
import re
import sys
import tomllib
import zipfile
from importlib import metadata

import pytest
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement

import optimizer
from tests.installed import PATIENCE, ROOT, Site, Visitor

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXAMPLES = {
    "forecast": "forecast/district.json",
    "settle": "settlement/bands-and-quality.json",
    "split": "split/guarantees.json",
}


def normal(name):
    return re.sub(r"[-_.]+", "-", name).lower()


@pytest.fixture
def site(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as zipped:
        zipped.extractall(tmp_path / "packages")
    module, function = PROJECT["scripts"]["contrato"].split(":")
    # A script's own folder comes first on the path, before any installed copy.
    program = tmp_path / "packages" / "contrato"
    program.write_text(f"from {module} import {function}\n{function}()\n")
    site = Site(tmp_path / "elsewhere", program)
    yield site
    site.kill()


def test_the_wheel_works_out_its_examples_and_serves_a_styled_translated_sealed_demo(site):
    for command, name in EXAMPLES.items():
        example = site.program.parent / "optimizer" / "examples" / name
        result = getattr(optimizer, command)(json.loads(example.read_bytes()))
        assert json.loads(site.do(command, example, "--json")) == result
    assert not site.data_dir.exists()

    server = site.serve(command="demo")
    assert site.url in site.log()
    password = re.search(r"Password: (\S+)", site.log())[1]
    visitor = Visitor(site.url).log_in("gerencia", password)
    home = visitor.get("/", headers={"Accept-Language": "es"}).text
    assert "Negociaciones" in home
    assets = re.findall(r'(?:href|src)="(/static/[^"]+)"', home)
    assert "/static/site/site.css" in assets
    assets += ["/static/fonts/SourceSansPro-Regular.ttf"]
    assert {visitor.get(asset).status_code for asset in assets} == {200}
    (site.folder / "contract.pdf").write_bytes(visitor.first_contract(among=2))
    site.do("verify_contract", "contract.pdf")

    server.terminate()
    server.wait(PATIENCE)
    before = site.do("dumpdata", "negotiation.event", "negotiation.user")
    assert f"Password: {password}" in site.do("demo", "--no-serve")
    assert site.do("dumpdata", "negotiation.event", "negotiation.user") == before
    site.do("demo", "--no-serve", CONTRATO_DEMO_PASSWORD="otra")
    site.do("shell", "-c", "assert User.objects.get(username='gerencia').check_password('otra')")


def imported_packages():
    for file in [*ROOT.glob("negotiation/**/*.py"), *ROOT.glob("optimizer/**/*.py")]:
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_every_package_that_the_product_imports_is_declared_and_pinned():
    ours = {"negotiation", "optimizer", *sys.stdlib_module_names}
    distributions = metadata.packages_distributions()
    imported = {normal(distributions[package][0]) for package in set(imported_packages()) - ours}
    declared = {normal(each.name): each.specifier for each in map(Requirement, PROJECT["dependencies"])}
    pins = (ROOT / "requirements.txt").read_text().splitlines()
    versions = dict(pin.split()[0].split("==") for pin in pins)
    assert imported - declared.keys() == set()
    assert [name for name, allowed in declared.items() if versions[name] not in allowed] == []
    assert set(pins) <= set((ROOT / "requirements-dev.txt").read_text().splitlines())
