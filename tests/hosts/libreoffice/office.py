"""A real headless LibreOffice, with a throw-away profile."""

import contextlib
import json
import os
import subprocess
import threading
import uuid
from pathlib import Path

import psutil

from aktuar_xl.hosts.libreoffice.environment import SYSTEM_PYTHON, plain_environment
from aktuar_xl.hosts.libreoffice.installing import find_program

PATIENCE = 300


def profile_variables(folder):
    """LibreOffice reads these in place of its own settings, so nothing outside `folder` is touched."""
    return {"UserInstallation": (folder / "user").as_uri(), "UNO_SHARED_PACKAGES_CACHE": (folder / "shared").as_uri()}


def convert(profile, source, kind, folder, **variables):
    command = [find_program("soffice"), "--headless", "--convert-to", kind, "--outdir", folder, source]
    environment = plain_environment() | profile_variables(profile) | variables
    subprocess.run(command, env=environment, check=True, capture_output=True, timeout=PATIENCE)
    return folder / f"{source.stem}.{kind}"


class Office:
    """Has the methods of `driver.Calc`."""

    def __init__(self, profile):
        pipe, program = f"aktuar_{uuid.uuid4().hex}", Path(find_program("soffice")).resolve()
        environment = plain_environment() | profile_variables(profile)
        with (profile / "output.txt").open("ab") as output:
            command = [program, "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"]
            self.office = psutil.Popen(command, env=environment, stdout=output, stderr=output, start_new_session=True)
        bundled = [program.with_name(name) for name in ("python", "python.exe")] + [
            program.parents[1] / "Resources/python"
        ]
        python = next(filter(Path.exists, bundled), SYSTEM_PYTHON)
        self.driver = subprocess.Popen(
            [python, Path(__file__).with_name("driver.py"), pipe], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )

    def __getattr__(self, name):
        def ask(*values, **named):
            watchdog = threading.Timer(PATIENCE, self.driver.kill)
            watchdog.start()
            try:
                self.driver.stdin.write(json.dumps([name, values, named], default=os.fspath).encode() + b"\n")
                self.driver.stdin.flush()
                reply = json.loads(self.driver.stdout.readline())
            finally:
                watchdog.cancel()
            assert "error" not in reply, reply["error"]
            return reply["result"]

        return ask

    def workers(self):
        children = self.office.children(recursive=True)
        living = [child for child in children if child.status() != psutil.STATUS_ZOMBIE]
        return [child for child in living if "aktuar_xl.hosts.libreoffice.worker" in child.cmdline()]

    def __enter__(self):
        return self

    def __exit__(self, *problem):
        with contextlib.suppress(psutil.NoSuchProcess):
            for process in [*self.office.children(recursive=True), self.office]:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
        self.office.wait()
        with self.driver:
            self.driver.kill()
