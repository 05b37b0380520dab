import os
import sys

import pytest

from aktuar_xl.hosts.libreoffice import oxt
from aktuar_xl.hosts.libreoffice.installing import find_program, unopkg
from tests.hosts.libreoffice.office import Office, profile_variables


@pytest.fixture(scope="session")
def libreoffice():
    if find_program("soffice") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("LibreOffice is not installed")


@pytest.fixture(scope="session")
def new_profile(libreoffice, tmp_path_factory):
    """Makes a throw-away profile with the extension registered."""

    def make(**options):
        folder = tmp_path_factory.mktemp("profile")
        (folder / oxt.FILE_NAME).write_bytes(oxt.build(sys.executable, **options))
        with pytest.MonkeyPatch.context() as patch:
            for name, value in profile_variables(folder).items():
                patch.setenv(name, value)
            outcome = unopkg("add", folder / oxt.FILE_NAME)
        assert outcome.succeeded, outcome.output
        return folder

    return make


@pytest.fixture(scope="session")
def office(new_profile):
    with Office(new_profile()) as running:
        yield running


@pytest.fixture
def calc(office):
    """Calc with a new document."""
    office.open()
    return office
