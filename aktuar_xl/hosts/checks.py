"""What `aktuar-xl doctor` reports, and the way in which a spreadsheet starts our interpreter."""

import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

# No PYTHON* variable, and no file beside a workbook, may change what is imported. Unlike -I, these two flags
# still find a package that pip installed for one user.
PYTHON_FLAGS = ("-E", "-P")

_PATIENCE = 300  # seconds


@dataclass(frozen=True)
class Check:
    """One link of the chain from a cell to Python.

    Attributes:
        subject: The link.
        finding: What was found.
        remedy: What to do about it. None where the link is sound.
    """

    subject: str
    finding: str
    remedy: str | None = None


@dataclass(frozen=True)
class Outcome:
    """How a program ended. `output` is what it printed or, after a failure, its last words."""

    succeeded: bool
    output: str


def run(command: Sequence[str | Path], environment: Mapping[str, str] | None = None) -> Outcome:
    """Run another program to its end. One that is missing or hangs has failed, and raises nothing."""
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_PATIENCE,
            env=environment,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return Outcome(False, str(error))
    if done.returncode == 0:
        return Outcome(True, done.stdout.strip())
    lines = (done.stderr.strip() or done.stdout.strip() or f"exit status {done.returncode}").splitlines()
    return Outcome(False, lines[-1].strip())


def check_interpreter(interpreter: str, reinstall: str) -> Check:
    """Whether the Python that an add-in recorded still imports aktuar_xl. `reinstall` is the command that mends it."""
    if not Path(interpreter).is_file():
        return Check("Python", f"{interpreter} is gone.", f"Run `{reinstall}`, which records the Python in use.")
    probe = "from aktuar_xl import functions, __version__; functions.SAFETY_FACTOR_NORMAL(0.05); print(__version__)"
    outcome = run([interpreter, *PYTHON_FLAGS, "-c", probe])
    if outcome.succeeded:
        return Check("Python", f"{interpreter} calculates with aktuar_xl {outcome.output}.")
    return Check(
        "Python",
        f"{interpreter} cannot calculate: {outcome.output}",
        f"Install aktuar_xl into that Python with pip, then run `{reinstall}`.",
    )
