"""The `contrato` command, which is also manage.py."""

import gc
import os
import sys
from importlib import metadata

import django
from django.core.management import execute_from_command_line

from negotiation.site import environment

OVERVIEW = """\
usage: contrato COMMAND [OPTIONS]

Try it:
  demo             serve an example region, with invented talks and log-ins

Run it:
  setup            prepare an installation, or upgrade it
  serve            serve the pages and the API, and work the queue
  worker           work the queue only
  backup           write all the data to one file, while running
  restore          load a backup into an empty installation
  find_names       find patients' names that imports may have stored
  recover_account  let a person back in
  admit            give a signer to a hospital that has none left

With files:
  solve            solve a scenario
  forecast         say where the year will end, from monthly series
  settle           work out what is finally paid for a year
  split            divide one budget among hospitals
  read_activity    show how a spreadsheet of past activity is understood
  verify_contract  check a sealed contract

`contrato COMMAND --help` tells more, and `contrato help` also lists Django's commands."""


def main() -> None:
    command = sys.argv[1] if len(sys.argv) > 1 else "--help"
    if command in ("--help", "-h"):
        print(OVERVIEW)
    elif command in ("--version", "version"):
        print(metadata.version("contrato-programa"))
    else:
        # At its default pace the collector takes a seventh of the time of starting, and of making a PDF.
        gc.set_threshold(20_000)
        _load_settings(command)
        execute_from_command_line(sys.argv)


def _load_settings(command: str) -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "negotiation.site.settings"
    if command == "demo":
        _use_demo_environment()
    try:
        django.setup()
    except environment.WrongSetting as error:
        sys.exit(str(error))


def _use_demo_environment() -> None:
    if not environment.text("CONTRATO_DATA_DIR"):
        os.environ["CONTRATO_DATA_DIR"] = str(environment.default_data_dir("demo"))
    for name in ("CONTRATO_URL", "CONTRATO_PROXIES", "CONTRATO_REQUIRE_SECOND_FACTOR"):
        os.environ.pop(name, None)
