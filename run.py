#!/usr/bin/env python3
# /// script
# requires-python = ">=3.11"
# dependencies = []
# ///
"""Usage: python3 run.py COMMAND [ARGUMENTS]

  lab                  open the notebooks in JupyterLab
  test                 run all the tests, and compare the notebooks with their stored outputs
  test --quick         check only the core, in two minutes: no browser and no notebooks
  execute [NOTEBOOKS]  run notebooks again and store their outputs
  handout FOLDER       write the notebooks without their solutions; name some to get only those
  site FOLDER          build the notebooks and the manual as a static web site
  benchmark [PARTS]    time the kernels and the live views, or test the error bars
  audit                recompute the long results in notebooks/data
  rehearse PLACE       install and run as on binder, on colab, from git or from a wheel
  rehearse systems     check that Windows, macOS and Linux have wheels for the install

What a command needs is installed in .venv, beside this file. Your own Python is left alone.
Further arguments go to the program that the command starts.
"""

import io
import os
import sys

if sys.version_info < (3, 11):  # noqa: UP036 (an older Python must get this far)
    sys.exit("colorperc needs Python 3.11 or later, and this is " + sys.version.split()[0] + ".")

from tools.environment import ROOT, SetupError, call, in_background, prepare


def lab(arguments: list[str]) -> int:
    python = prepare("lab")
    folders = [str(ROOT / "tools" / "jupyter"), os.environ.get("JUPYTER_CONFIG_PATH")]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # our kernel, not another one named python3
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        arguments = ["--allow-root", *arguments]
    # The kernels compile while the reader reads the first page.
    with in_background([python, "-m", "tools.warm"], cwd=ROOT):
        return call([python, "-m", "jupyterlab", *arguments], cwd=ROOT)


def test(arguments: list[str]) -> int:
    if "--quick" in arguments:
        python = prepare("quick")
    else:
        python = prepare("lab", "dask", "site", "test")
        arguments = ["--nbval", *arguments]
    # Compile once, not in every worker. If that fails, the tests will say why.
    call([python, "-m", "tools.warm"], cwd=ROOT)
    parallel = ["--numprocesses=auto", "--maxprocesses=4"]
    return call([python, "-m", "pytest", *parallel, *arguments], cwd=ROOT)


def execute(arguments: list[str]) -> int:
    return call([prepare("test"), ROOT / "tools" / "execute.py", *arguments])


def handout(arguments: list[str]) -> int:
    from tools.handout import main  # needs nothing installed

    return main(arguments)


def site(arguments: list[str]) -> int:
    python = prepare("site")
    os.environ["PYTHONPATH"] = str(ROOT)  # FOLDER is relative to where the user stands
    return call([python, "-m", "tools.book.build", *arguments])


def benchmark(arguments: list[str]) -> int:
    return call([prepare("benchmark"), "-m", "benchmarks.table", *arguments], cwd=ROOT)


def audit(arguments: list[str]) -> int:
    return call([prepare(), "-m", "tools.audit", *arguments], cwd=ROOT)


def rehearse(arguments: list[str]) -> int:
    from tools.rehearse import main  # makes its own environment

    return main(arguments)


COMMANDS = {
    job.__name__: job for job in (lab, test, execute, handout, site, benchmark, audit, rehearse)
}


def escape_what_cannot_be_printed() -> None:
    """Keep a letter in a path or in a notebook's output from ending a command or its programs."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    encoding = os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
    os.environ["PYTHONIOENCODING"] = encoding + ":backslashreplace"


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] in ("-h", "--help", "help"):
        print(__doc__)
        return 0
    if arguments[0] not in COMMANDS:
        print("There is no command", repr(arguments[0]) + ".\n\n" + __doc__, file=sys.stderr)
        return 2
    try:
        return COMMANDS[arguments[0]](arguments[1:])
    except SetupError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    escape_what_cannot_be_printed()
    sys.exit(main(sys.argv[1:]))
