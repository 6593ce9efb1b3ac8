# shellcheck shell=bash
# Loaded by every suite. Each test starts in an empty directory, with an empty system and the
# tools of the variant under test first on PATH.

bats_require_minimum_version 1.5.0
# Not by bats_load_library, which starts two processes for each file, and again for each test.
for library in "${BATS_LIB_PATH:-/usr/lib/bats}"/bats-{support,assert}/src/*.bash; do
    # shellcheck source=/dev/null
    . "$library"
done

REPO=${BATCH370_REPO:-$(cd "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)}
export REPO
export BATCH370_ROOT=${BATCH370_ROOT:-$REPO}
export BATCH370_BUILD=${BATCH370_BUILD:-$REPO/build/plain}
export PATH=$BATCH370_ROOT/bin:$PATH

# A suite with a setup of its own calls this first.
common_setup() {
    export BATCH370_SYSTEM=$BATS_TEST_TMPDIR/system
    mkdir "$BATS_TEST_TMPDIR/work"
    cd "$BATS_TEST_TMPDIR/work" || return
}

setup() {
    common_setup
}
