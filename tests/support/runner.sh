# shellcheck shell=bash
# What run-suite and run-script share.
support=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=tests/support/mpi-environment.sh
. "$support/mpi-environment.sh"
export UBSAN_OPTIONS=print_stacktrace=1
export LSAN_OPTIONS="suppressions='$support/library-leaks.supp':print_suppressions=0"

SKIPPED=77 # to Automake

# The last line of a test's log tells what it costs, even on a busy machine.
finish() {
  times >"$log"
  awk -F '[ms ]+' 'END { printf "CPU seconds: %.1f\n", 60 * ($1 + $3) + $2 + $4 }' "$log"
  rm -f "$log"
}

log=
run_logged() {
  if [[ -z $log ]]; then
    log=$(mktemp)
    trap finish EXIT
  fi
  "$@" 2>&1 | tee "$log"
}

# What a sed script prints from the output of the last run_logged, on one line and without repeats.
logged() {
  LC_ALL=C sed -nE "$1" "$log" | sort -u | paste -sd ' '
}

# Under `make check`, descriptor 9 is the terminal, which would otherwise get no reason.
skip() {
  local line="${1##*/}: $2"
  echo "$line"
  { echo "$line" >&9; } 2>/dev/null || true
  exit "$SKIPPED"
}
