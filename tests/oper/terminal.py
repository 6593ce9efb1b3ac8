#!/usr/bin/env python3
"""Runs a full-screen program on a terminal of its own, types at it, and waits for what it shows.

usage: terminal.py COMMAND... -- [KEYS TEXT]...
"""

import fcntl
import os
import pty
import select
import struct
import sys
import termios
import time

ROWS, COLUMNS = 16, 100


class Screen:
    """A VT52, which is the simplest terminal that curses can use."""

    def __init__(self):
        self.rows = [[" "] * COLUMNS for _ in range(ROWS)]
        self.row = self.column = 0
        self.escape = None

    def clear_line(self):
        self.rows[self.row][self.column:] = [" "] * (COLUMNS - self.column)

    def obey(self, escape):
        moves = {"A": (-1, 0), "B": (1, 0), "C": (0, 1), "D": (0, -1)}
        if escape in moves:
            self.row, self.column = self.row + moves[escape][0], self.column + moves[escape][1]
        elif escape == "H":
            self.row = self.column = 0
        elif escape[0] == "Y":
            self.row, self.column = ord(escape[1]) - 32, ord(escape[2]) - 32
        elif escape in "JK":
            self.clear_line()
            for row in range(self.row + 1, ROWS if escape == "J" else 0):
                self.rows[row] = [" "] * COLUMNS
        elif escape == "I" and self.row == 0:
            self.rows = [[" "] * COLUMNS, *self.rows[:-1]]

    def take(self, character):
        if self.escape is not None:
            self.escape += character
            if self.escape[0] != "Y" or len(self.escape) == 3:
                self.obey(self.escape)
                self.escape = None
        elif character == "\x1b":
            self.escape = ""
        elif character == "\n" and self.row == ROWS - 1:
            self.rows = [*self.rows[1:], [" "] * COLUMNS]
        elif character in "\r\n\b\t":
            self.row += character == "\n"
            self.column = {"\r": 0, "\n": self.column, "\b": self.column - 1,
                           "\t": self.column // 8 * 8 + 8}[character]
        elif character >= " ":
            self.rows[self.row][min(self.column, COLUMNS - 1)] = character
            self.column += 1

    def text(self):
        return "\n".join("".join(row).rstrip() for row in self.rows)


def main(arguments):
    command, script = arguments[:arguments.index("--")], arguments[arguments.index("--") + 1:]
    child, terminal = pty.fork()
    if child == 0:
        fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", ROWS, COLUMNS, 0, 0))
        os.execvpe(command[0], command, dict(os.environ, TERM="vt52"))
    screen = Screen()
    for keys, text in zip(script[::2], script[1::2]):
        os.write(terminal, keys.encode())
        deadline = time.monotonic() + 60
        while text not in screen.text():
            if not select.select([terminal], [], [], max(deadline - time.monotonic(), 0))[0]:
                os.kill(child, 9)
                sys.exit(f"after {keys!r} the screen never showed {text!r}:\n{screen.text()}")
            for character in os.read(terminal, 4096).decode("latin-1"):
                screen.take(character)
    print(screen.text())
    sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))


if __name__ == "__main__":
    main(sys.argv[1:])
