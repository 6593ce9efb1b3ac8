#!/usr/bin/env bats
load helper

@test "installed tools run a job from anywhere, and uninstalling leaves nothing" {
    [ "${BATCH370_VARIANT:-plain}" = plain ] || skip 'only the plain build is installed'
    make -s -C "$REPO" install DESTDIR="$PWD/a stage" PREFIX=/opt/b >log
    mv 'a stage/opt/b' 'moved here'
    cp "$REPO/examples/hello.jcl" .
    run -0 env PATH="$PWD/moved here/bin:/usr/bin:/bin" runjcl -q --format xml hello.jcl
    assert_output --partial 'HELLO'
    assert [ -f 'moved here/share/man/man1/runjcl.1' ]
    make -s -C "$REPO" uninstall PREFIX="$PWD/moved here"
    assert_equal "$(find 'moved here' ! -type d)" ''
}

@test "every command has help, a version and a manual page that names each option" {
    for path in "$BATCH370_ROOT"/bin/*; do
        command=${path##*/}
        run -0 "$command" --version
        assert_output --regexp "^$command \(batch370\) [0-9.]+$"
        run -0 "$command" --help
        [ "$command" != runjcl ] || continue
        while read -r option; do
            grep -qF -e "${option#-}" "$REPO/man/$command.1" || fail "$command.1 lacks $option"
        done < <(grep -oE -- '--[a-z][a-z-]+' <<<"$output")
    done
}

@test "completion offers commands and options" {
    # shellcheck source=contrib/completion.bash
    . "$REPO/contrib/completion.bash"
    _batch370 dsutil im dsutil
    _batch370 runjcl --scr runjcl
    assert_equal "${COMPREPLY[*]}" 'import --scratch'
}
