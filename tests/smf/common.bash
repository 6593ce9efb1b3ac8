# shellcheck shell=bash
# For the tests of SMF.

load ../initiator/common

# options LINE...: the member SMFDEFLT.
options() {
    mkdir -p "$BATCH370_SYSTEM/SYS1.PARMLIB"
    printf '%s\n' "$@" >"$BATCH370_SYSTEM/SYS1.PARMLIB/SMFDEFLT"
}

# cells COLUMN,... [OPTION]...: those cells of each record, between bars.
cells() {
    smfreport --format xml "${@:2}" | awk -F '"' -v wanted="$1" '/<record/ {
        split("", cell)
        for (i = 1; i < NF; i += 2) { name = $i; gsub(/.* |=/, "", name); cell[name] = $(i + 1) }
        count = split(wanted, names, ",")
        for (i = 1; i <= count; i++) printf "%s%s", cell[names[i]], i < count ? "|" : "\n"
    }'
}

# types [OPTION]...: the types of the records, on one line.
types() {
    smfreport --format csv "$@" | sed 1d | cut -d, -f3 | xargs
}

# nothing NAME...: runs a job of each name that does nothing.
nothing() {
    printf '//%s JOB\n//S EXEC PGM=IEFBR14\n' "$@" | runjcl -q - >/dev/null
}
