#!/usr/bin/env bats
# The guides are true: their commands run, and what they cite exists.

load helper

# blocks KIND GUIDE: the lines of the guide's code blocks of that kind.
blocks() {
    awk -v fence='```'"$1" '/^```/ { inside = $0 == fence; next } inside' "$REPO/docs/$2"
}

# follow GUIDE: runs its sh blocks as one script, which must print each line of its output blocks.
follow() {
    local line
    blocks sh "$1" >"$BATS_TEST_TMPDIR/script"
    [ -s "$BATS_TEST_TMPDIR/script" ]
    run -0 sh -e "$BATS_TEST_TMPDIR/script"
    while IFS= read -r line; do
        assert_line -- "$line"
    done < <(blocks output "$1")
}

@test "first-job.md" {
    follow first-job.md
    assert_line --regexp '^\+?HELLO, WORLD'
    assert_line --regexp '^JOB[0-9]+\.FRUIT\.txt$'
}

@test "from-hercules.md" {
    follow from-hercules.md
}

@test "native-programs.md" {
    follow native-programs.md
    assert_line 'RED APPLE'
    refute_line 'GREEN PEAR'
}

@test "each test that coverage.md cites exists" {
    local file words
    cd "$REPO/tests"
    # shellcheck disable=SC2016 # the backquotes are Markdown's
    grep -oE '`[a-z0-9]+/[^` ]*`( "[^"]+")?' ../docs/coverage.md | tr -d '`"' >"$BATS_TEST_TMPDIR/cited"
    [ -s "$BATS_TEST_TMPDIR/cited" ]
    while read -r file words; do
        [ "$file" = tests/ ] || compgen -G "$file" >/dev/null || fail "there is no $file"
        [ -z "$words" ] || grep -qF -e "$words" "$file" || fail "$file has no test with: $words"
    done <"$BATS_TEST_TMPDIR/cited"
}
