#!/usr/bin/env bash
# The kernels of tests/cpu on each engine and on Hercules, and one of them against C.
# Ours is the time of the whole process; Hercules' leaves out its start.
# shellcheck source=tests/bench/common.bash
. "$(dirname -- "$0")/common.bash"

tool=$REPO/tests/cpu/cpu-tool

# mean RATIO...: the geometric one.
mean() {
    printf '%s\n' "$@" | awk '{ sum += log($1) } END { printf "%.2f\n", exp(sum / NR) }'
}

interpreted=()
translated=()
for source in "$REPO"/tests/cpu/kernels/*.s; do
    kernel=$(basename "$source" .s)
    "$tool" deck "$source" -o "$kernel.obj"
    peer=$("$tool" hercules "$kernel.obj" | awk '$1 == "seconds" { print $2 }')
    interpreted+=("$(ratio "$peer" "$(seconds 1 "s370run --engine interp $kernel.obj")")")
    translated+=("$(ratio "$peer" "$(seconds 5 "s370run $kernel.obj")")")
    row "kernel $kernel: speed (interpreted: ${interpreted[-1]})" Hercules "${translated[-1]}" '>= 3'
done
row 'kernels: speed, geometric mean' Hercules "$(mean "${translated[@]}")" '>= 10'
row 'kernels with --engine interp: speed, geometric mean' Hercules \
    "$(mean "${interpreted[@]}")" '>= 2'
row 'kernel sieve: time' 'the same in C' "$(ratio "$(seconds 9 's370run sieve.obj')" \
    "$(seconds 9 "$REPO/build/plain/tests/bench/sieve")")" '<= 2'
