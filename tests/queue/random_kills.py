#!/usr/bin/env python3
"""Kills readers, initiators and writers at random moments under load, and judges the result.

usage: random_kills.py SEED KILLS
"""

import collections
import itertools
import os
import random
import re
import subprocess
import sys
import time
from pathlib import Path

from system import Broken, System, job_lines, require

BATCH = 8
MOST_WAITING = 60
# Over 16K, so that some jobs have spool files of their own.
CARDS = "CARD\n" * 220
ROLES = ["reader", "initiator", "initiator", "initiator", "writer", "writer"]


def job_text(number):
    steps = "".join(f"//S{step} EXEC PGM=MARK,PARM='J{number}.{step}'\n//SYSOUT DD SYSOUT=A\n"
                    f"//WORK DD DSN=&&WORK,DISP=(MOD,PASS)\n" for step in (1, 2))
    return f"//J{number} JOB\n{steps}" + (f"//SYSIN DD *\n{CARDS}" if number % 4 == 0 else "")


class Load:
    def __init__(self, system):
        self.system = system
        self.numbers = itertools.count(1)
        self.outputs = collections.defaultdict(list)
        self.errors = open(system.home / "errors", "ab")
        self.processes = [self.start(role) for role in ROLES]

    def start(self, role):
        output = self.system.home / f"{role}.{len(self.outputs[role])}"
        self.outputs[role].append(output)
        command = [role, "--serve"]
        if role == "reader":
            deck = self.system.home / "deck"
            deck.write_text("".join(job_text(next(self.numbers)) for _ in range(BATCH)))
            command = ["jclparse", str(deck)]
        with output.open("wb") as stream:
            return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=stream,
                                    stderr=self.errors, env=self.system.environment)

    def printed(self, role):
        return [path.read_text() for path in self.outputs[role]]

    def is_short_of_work(self):
        return BATCH * len(self.outputs["reader"]) - self.started() < MOST_WAITING

    def started(self):
        marks = self.system.marks_made()
        return int(marks[-1][1:].split(".")[0]) if marks else 0

    def kill_one(self, chance):
        """True if the victim was alive."""
        if self.processes[0].poll() is not None and self.is_short_of_work():
            require(self.processes[0].returncode in (0, -9), "a reader failed")
            self.processes[0] = self.start("reader")
        time.sleep(chance.random() * chance.choice([0.004, 0.03]))
        victim = chance.randrange(len(ROLES))
        if self.processes[victim].poll() is not None:
            require(victim == 0, f"a {ROLES[victim]} ended by itself")
            return False
        self.processes[victim].kill()
        self.processes[victim].wait()
        if victim != 0:
            self.processes[victim] = self.start(ROLES[victim])
        return True

    def stop(self):
        for process in self.processes:
            process.kill()
            process.wait()


def processes_of(system):
    """Whatever has this system in its environment, and so was started by this test."""
    wanted = f"BATCH370_SYSTEM={system.path}".encode()
    found = []
    for path in Path("/proc").glob("[0-9]*/environ"):
        try:
            if wanted in path.read_bytes().split(b"\0") and path.parent.name != str(os.getpid()):
                found.append(path.parent.name)
        except OSError:
            pass
    return found


def judge(system, load):
    deadline = time.monotonic() + 30
    while processes_of(system):
        require(time.monotonic() < deadline, f"processes are left: {processes_of(system)}")
        time.sleep(0.02)
    system.run("qfmt", "--restart")
    system.run("qfmt", "--check")
    system.run("initiator", "--drain", "-j", "2")
    listings = "\n".join([*load.printed("writer"), system.run("writer", "--drain")])
    system.require_empty()
    system.run("dsutil", "check")

    queued = [job for text in load.printed("reader") for job in job_lines(text)]
    require(len({job[0] for job in queued}) == len(queued), "a job number was given twice")
    ended = set(re.findall(r"IEF376I  JOB /(J\d+)", listings))
    lost = [job for job in queued if job[1] not in ended]
    require(not lost, f"jobs are lost: {lost}")
    marks = collections.Counter(system.marks_made())
    require(max(marks.values(), default=1) == 1, f"steps ran twice: {marks.most_common(3)}")
    said = set(re.findall(r"SAID (J\d+\.\d)", listings))
    interrupted = set(re.findall(r"IEF450I (J\d+) S\d - ABEND SFF3", listings))
    for name in ended - interrupted:
        require({f"{name}.1", f"{name}.2"} <= said, f"{name} ended without all of its output")
    return len(ended), len(interrupted)


def main(seed, kills):
    system = System(".")
    system.path.parent.mkdir()
    system.install_mark()
    chance = random.Random(int(seed))
    load = Load(system)
    try:
        try:
            for _ in range(int(kills)):
                while not load.kill_one(chance):
                    pass
        finally:
            load.stop()
        jobs, interrupted = judge(system, load)
    except Broken as broken:
        sys.exit(f"seed {seed}: {broken}")
    print(f"{kills} kills, {jobs} jobs, {interrupted} of them in a step")


if __name__ == "__main__":
    main(*sys.argv[1:])
