# Checks an assembly against what its source says of itself, and prints each difference.
#
#   ... => 58103008   in a remark: the deck has these bytes at the statement's location
#   ... !188 !220     in a remark: the diagnostics that name this line
#   *> TEXT           the next comment that an MNOTE * generates
#
# The files are the source, the listing, standard error, and the deck as `od -An -v -tx1 -w80`.

function number(hex,    i, total) {
    for (i = 1; i <= length(hex); i++)
        total = total * 16 + index("0123456789ABCDEF", toupper(substr(hex, i, 1))) - 1
    return total
}

function fault(text) {
    print source ": " text
    faults++
}

FILENAME == ARGV[1] {
    source = FILENAME
    if (/^\*> /)
        comment[++comments] = substr($0, 4)
    for (rest = $0; match(rest, / ![0-9][0-9][0-9]/); rest = substr(rest, RSTART + RLENGTH))
        wanted[FNR ": IFO" substr(rest, RSTART + 2, 3)] = ++checks
}

FILENAME == ARGV[2] && substr($0, 41, 2) == "*," {
    checks++
    if (substr($0, 43) != comment[++seen])
        fault("generated \"" substr($0, 43) "\" and not \"" comment[seen] "\"")
}

FILENAME == ARGV[2] && /^[0-9A-F]/ && match($0, / => [0-9A-F]+/) {
    bytes[number($1)] = substr($0, RSTART + 4, RLENGTH - 4)
}

FILENAME == ARGV[3] && index($0, source ":") == 1 && match($0, /IFO[0-9][0-9][0-9]/) {
    split(substr($0, length(source) + 2), place, ":")
    given[place[1] ": " substr($0, RSTART, RLENGTH)] = 1
}

FILENAME == ARGV[4] && $2 $3 $4 == "e3e7e3" {
    for (i = 0; i < number($11 $12); i++)
        text[number($6 $7 $8) + i] = toupper($(17 + i))
}

END {
    for (address in bytes) {
        checks++
        found = ""
        for (i = 0; i < length(bytes[address]) / 2; i++)
            found = found text[address + i]
        if (found != bytes[address])
            fault(sprintf("%06X has %s and not %s", address, found, bytes[address]))
    }
    for (key in wanted)
        if (!(key in given))
            fault(key " was not reported")
    for (key in given)
        if (!(key in wanted))
            fault(key " was not expected")
    if (seen != comments)
        fault(seen + 0 " comments were generated and not " comments)
    if (!checks)
        fault("nothing was checked")
    exit faults > 0
}
