"""What the two crash tests share: running the tools on one system, and judging it afterwards."""

import os
import subprocess
from pathlib import Path

# A step that leaves one line each time it runs, outside the system. Its PARM is the line.
MARK = '#!/bin/sh\necho "$1" >>"$MARKS"\necho "SAID $1"\n'


class Broken(Exception):
    pass


def require(holds, what):
    if not holds:
        raise Broken(what)


def job_lines(text):
    """(id, name, state) of each whole line."""
    return [tuple(line.split("\t")[:3]) for line in text.split("\n")[:-1]]


class System:
    def __init__(self, directory):
        self.home = Path(directory).resolve()
        self.path = self.home / "root" / "system"
        self.marks = self.home / "marks"
        self.environment = dict(os.environ, BATCH370_SYSTEM=str(self.path), MARKS=str(self.marks))

    def attempt(self, *command, text="", extra=None):
        return subprocess.run(command, input=text, capture_output=True, text=True, timeout=120,
                              env=self.environment | (extra or {}), check=False, cwd=self.home)

    def run(self, *command, text=""):
        done = self.attempt(*command, text=text)
        require(done.returncode == 0, f"{' '.join(command)} gave {done.returncode}: {done.stderr}")
        return done.stdout

    def install_mark(self):
        program = self.home / "mark"
        program.write_text(MARK)
        program.chmod(0o755)
        self.run("dsutil", "put", str(program), "SYS2.LINKLIB(MARK)")

    def marks_made(self):
        return self.marks.read_text().split() if self.marks.exists() else []

    def require_empty(self):
        report = self.run("qfmt", "--check")
        require(" 0 jobs, 0 tracks in use" in report, f"something is left: {report}")
        left = list(self.path.glob("spool/*"))
        require(not left, f"spool files are left: {left}")
