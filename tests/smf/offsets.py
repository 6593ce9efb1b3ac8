"""Prints fields of SMF records by their published offsets, apart from the product's tables."""
import sys

with open(sys.argv[1], "rb") as file:
    data = file.read()


def number(at, size):
    return int.from_bytes(data[at : at + size], "big")


def text(at, size):
    return data[at : at + size].decode("cp037").rstrip()


while data:
    kind, length = data[5], number(0, 2)
    if kind == 4:
        rest = (
            f"{data[42]} {text(66, 8)} {text(58, 8)} code={number(55, 2):04X} "
            f"devices={(number(106, 2) - 2) // 8} accounts={data[106 + number(106, 2) + 4]} "
            f"paging={length - 4 - number(104, 2)}"
        )
    elif kind == 5:
        rest = (
            f"steps={data[42]} code={number(55, 2):04X} ending={data[66]:02X} "
            f"class={text(75, 1)} {text(97, 20)} accounts={data[120]}"
        )
    else:
        rest = (
            f"{text(56, 8)} {text(68, 44)} {text(270, 6)} "
            f"lrecl={number(68 + 104, 2)} excps={number(284, 4)}"
        )
    print(kind, text(18, 8), rest)
    data = data[length:]
