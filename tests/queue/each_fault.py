#!/usr/bin/env python3
"""Fails each write, sync and rename of a job's life in turn, restarts, and judges the result.

usage: each_fault.py LIBRARY SCENARIO KIND [STRIDE]

LIBRARY is tests/preload/faults.c, built, which also describes the kinds.
"""

import random
import shutil
import stat
import sys
from pathlib import Path

from system import Broken, System, job_lines, require

KINDS = ["kill", "torn", "cut", "enospc", "eio"]
SECTOR = 512
CARDS = [f"CARD {number:04}" for number in range(300)]

# The first job of a system, which formats the queue.
FIRST = "//FIRST JOB\n//ONLY EXEC PGM=IEFBR14\n"
# In-stream data and SYSOUT both large and small, a cataloged data set, and a step that counts.
BUSY = "\n".join([
    "//BUSY JOB",
    "//COPY EXEC PGM=IEBGENER",
    "//SYSPRINT DD SYSOUT=A",
    "//SYSIN DD DUMMY",
    "//SYSUT2 DD DSN=TEST.COPY,DISP=(NEW,CATLG,DELETE)",
    "//SYSUT1 DD *", *CARDS,
    "//SHOW EXEC PGM=IEBGENER",
    "//SYSPRINT DD DUMMY",
    "//SYSIN DD DUMMY",
    "//SYSUT1 DD DSN=TEST.COPY,DISP=SHR",
    "//SYSUT2 DD SYSOUT=A",
    "//MARK EXEC PGM=MARK,PARM=ONCE",
    "//SYSOUT DD SYSOUT=A", ""])
# Enough to leave the journal just short of a checkpoint, which then falls in BUSY's life.
HELD = "//HELD JOB TYPRUN=HOLD\n//ONLY EXEC PGM=IEFBR14\n" + ("//*" + "X" * 65 + "\n") * 1350


def keep_only_synced(state, inode, to):
    """Builds the directory that a power cut leaves if nothing unsynced reached the disk."""
    to.mkdir()
    listing = state / f"synced-{inode}"
    for line in listing.read_text().splitlines() if listing.exists() else []:
        number, mode, name = line.split(" ", 2)
        saved = state / f"synced-{number}"
        if stat.S_ISDIR(int(mode)):
            keep_only_synced(state, number, to / name)
        else:
            (to / name).write_bytes(saved.read_bytes() if saved.exists() else b"")
            (to / name).chmod(stat.S_IMODE(int(mode)))


def lose_some_sectors(state, root, chance):
    """Puts a random half of the unsynced sectors back as they were."""
    for path in sorted(path for path in root.rglob("*") if path.is_file()):
        saved = state / f"synced-{path.stat().st_ino}"
        new = bytearray(path.read_bytes())
        old = (saved.read_bytes() if saved.exists() else b"").ljust(len(new), b"\0")
        for at in range(0, len(new), SECTOR):
            end = min(at + SECTOR, len(new))
            if old[at:end] != new[at:end] and chance.random() < 0.5:
                new[at:end] = old[at:end]
        path.write_bytes(new)


def mark_all_synced(state, root):
    for path in [root, *root.rglob("*")]:
        saved = state / f"synced-{path.stat().st_ino}"
        if path.is_dir():
            saved.write_text("".join(f"{entry.stat().st_ino} {entry.stat().st_mode} {entry.name}\n"
                                     for entry in path.iterdir()))
        else:
            saved.write_bytes(path.read_bytes())


class Trial:
    def __init__(self, library, scenario, kind):
        self.library, self.kind = library, kind
        self.system = System(".")
        self.root = self.system.path.parent
        self.state = self.system.home / "state"
        self.template = self.system.home / "template"
        self.job, self.bystanders = (FIRST, []) if scenario == "first" else (BUSY, ["JOB00001"])
        self.root.mkdir()
        if self.job is BUSY:
            self.system.install_mark()
            self.system.run("jclparse", text=HELD)
        self.root.rename(self.template)

    def live(self, at):
        """Runs the three stages with a fault. Gives what each printed, and whether it came."""
        for directory in self.root, self.state:
            shutil.rmtree(directory, ignore_errors=True)
        self.system.marks.unlink(missing_ok=True)
        shutil.copytree(self.template, self.root)
        self.state.mkdir()
        (self.state / "counter").write_bytes(bytes(16))
        if self.kind in ("cut", "torn"):
            mark_all_synced(self.state, self.root)
        faults = {"LD_PRELOAD": self.library, "FAULT_ROOT": str(self.root), "FAULT_AT": str(at),
                  "FAULT_STATE": str(self.state), "FAULT_KIND": self.kind}
        printed = [self.job]
        for tool in "jclparse", "initiator", "writer":
            done = printed[-1] and self.system.attempt(tool, text=printed[-1], extra=faults)
            require(not done or done.returncode != 99, f"{tool}: {done and done.stderr}")
            printed.append(done and done.stdout)
        operations = int.from_bytes((self.state / "counter").read_bytes()[:8], sys.byteorder)
        if self.kind == "cut":
            inode = self.root.stat().st_ino
            self.root.rename(self.state / "before")
            keep_only_synced(self.state, inode, self.root)
        elif self.kind == "torn":
            lose_some_sectors(self.state, self.root, random.Random(at))
        return printed[1:], operations >= at

    def judge(self, queued, ended, listing):
        system = self.system
        system.run("qfmt", "--restart")
        system.run("qfmt", "--check")
        jobs = job_lines(system.run("qfmt", "--list"))
        require([job[0] for job in jobs[:len(self.bystanders)]] == self.bystanders, "HELD is gone")
        jobs = jobs[len(self.bystanders):]
        require(len(jobs) <= 1, f"the job is there twice: {jobs}")
        require(not queued or jobs or listing, "the job is lost")
        require(not queued or not jobs or jobs[0][:2] == job_lines(queued)[0][:2], "another job")
        require(not ended or not jobs or jobs == job_lines(ended), f"{ended} became {jobs}")
        if jobs:
            ended = system.attempt("initiator", text=jobs[0][0] + "\n").stdout
            again = system.attempt("writer", text=ended).stdout
            require("IEF403I" in again, f"no listing for {ended}")
            listing = again
        if ended:
            self.judge_result(job_lines(ended)[0][2], listing)
        if self.bystanders:
            # A data set that could not be cataloged stays on its volume, and the listing says so.
            if "NOT CATLGD" not in listing:
                system.run("dsutil", "check")
            system.run("qfmt", "--purge", *self.bystanders)
        system.require_empty()

    def judge_result(self, state, listing):
        marks = self.system.marks_made()
        require(len(marks) <= 1, "a step ran twice")
        # A step that cannot write, or is killed, may fail in its own way.
        require(self.kind not in ("cut", "torn") or state in ("CC 0000", "ABEND SFF3"), state)
        if self.job is BUSY and state == "CC 0000":
            require(marks == ["ONCE"] and "SAID ONCE" in listing, "the last step left no trace")
            require("\n".join(CARDS) in listing, "SYSOUT is not whole")
        if self.job is BUSY and "COPY - STEP WAS EXECUTED - COND CODE 0000" in listing \
                and "NOT CATLGD" not in listing:
            cards = self.system.run("dsutil", "cat", "TEST.COPY").splitlines()
            require(cards == CARDS, "the cataloged data set is not whole")


def main(library, scenario, kind, stride="1"):
    trial = Trial(str(Path(library).resolve()), scenario, kind)
    # With a stride of five, each operation fails in just one of the five ways.
    at, faults = 1 + KINDS.index(kind) % int(stride), 0
    while True:
        try:
            printed, came = trial.live(at)
            trial.judge(*printed)
            require(came or printed[1].endswith("CC 0000\n"), "it fails with no fault at all")
        except Broken as broken:
            sys.exit(f"{kind} at operation {at}: {broken}")
        if not came:
            print(f"{faults} faults")
            return
        at, faults = at + int(stride), faults + 1


if __name__ == "__main__":
    main(*sys.argv[1:])
