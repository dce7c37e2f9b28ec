import json

import pytest
from click.testing import CliRunner

import rngbattery
from rngbattery._cli.main import main


@pytest.fixture(scope="session")
def make():
    registry = rngbattery.Registry()
    return lambda spec, seed=1: registry.generator(spec, seed)


@pytest.fixture(scope="session")
def cli():
    return lambda *args: CliRunner().invoke(main, [str(arg) for arg in args])


@pytest.fixture(scope="session")
def inspected(cli):
    def inspect(*args):
        result = cli("inspect", *args, "--json")
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    return inspect
