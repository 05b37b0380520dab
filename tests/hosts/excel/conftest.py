from pathlib import PureWindowsPath

import pytest

from aktuar_xl.hosts.excel import xlam
from tests.hosts.excel.windows import Remote


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "aktuar_xl.xlam"
    path.write_bytes(xlam.build(PureWindowsPath(r"C:\Users\Michał O'Neil\venv\Scripts\pythonw.exe")))
    return path


@pytest.fixture(scope="session")
def windows():
    remote = Remote()
    with remote.pool:
        yield remote
