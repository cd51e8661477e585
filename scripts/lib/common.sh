# shellcheck shell=bash disable=SC2034
# Sourced by every script: where things are, installing what is missing, and building.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# Debian's python3-* packages belong to this one, which may not be first on PATH.
PYTHON=/usr/bin/python3
CACHE=${LEDKEY_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ledkey}
BUILDS=${LEDKEY_BUILDS:-$ROOT/build}
PATH=$PATH:/usr/sbin:/sbin

BUILD_PACKAGES=(gcc libc6-dev meson ninja-build pkgconf libcjson-dev libgpiod-dev
    libmosquitto-dev libpcre2-dev libssl-dev libsystemd-dev)
TEST_PACKAGES=(libcmocka-dev mosquitto mosquitto-clients openssl python3-paho-mqtt python3-pytest
    python3-pytest-xdist sigrok-cli tmux tzdata bash-completion)

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# need_packages NAME...: installs those that are missing, and says which.
need_packages() {
    local package missing=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian: install your system's versions of $*" >&2
        return
    fi
    for package; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -x installed >/dev/null ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing Debian packages: ${missing[*]}" >&2
    mkdir -p "$CACHE"
    # Scripts may run side by side, and apt does not wait for all of its locks.
    (
        flock 9
        as_root apt-get -qq update >&2 || echo "Trying with the package lists as they are." >&2
        with_progress as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get -o DPkg::Lock::Timeout=600 -y --no-install-recommends install "${missing[@]}" 9>&-
    ) 9>"$CACHE/apt.lock"
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
    local output status=0
    output=$("$@" 2>&1) || status=$?
    [ $status = 0 ] || printf '%s\n' "$output" >&2
    return $status
}

# with_progress COMMAND...: like quietly, but shows how far it has come. A terminal gets the latest
# line, and a log gets every twentieth step of the build.
with_progress() {
    local line output='' status=0 step='^\[([0-9]+)/([0-9]+)\]'
    while IFS= read -r line || [ -n "$line" ]; do
        output+=$line$'\n'
        if [[ $line =~ $step ]]; then
            line="Compiling: step ${BASH_REMATCH[1]} of ${BASH_REMATCH[2]}"
            [ -t 2 ] || ((BASH_REMATCH[1] % 20)) || echo "$line" >&2
        fi
        [ ! -t 2 ] || printf '\r\e[K  %.70s' "${line//$'\r'/}" >&2
    done < <("$@" 2>&1)
    wait $! || status=$?
    [ ! -t 2 ] || printf '\r\e[K' >&2
    [ $status = 0 ] || printf '%s' "$output" >&2
    return $status
}

# configure NAME [MESON_OPTION...]: sets up build/NAME, and sets BUILD to that folder.
configure() {
    BUILD=$BUILDS/$1
    shift
    echo "Building in ${BUILD#"$ROOT"/}" >&2
    [ -e "$BUILD/build.ninja" ] || quietly meson setup "$BUILD" "$ROOT" "$@"
}

# build NAME [MESON_OPTION...]: the same, and builds everything there.
build() {
    configure "$@"
    with_progress ninja -C "$BUILD"
}

# tally JUNIT_FILE...: prints "N passed, N failed", and fails if a test did or none ran.
tally() {
    "$PYTHON" "$ROOT/scripts/lib/tally.py" "$@"
}

# build_sanitized [TARGET...]
# shellcheck disable=SC2120
build_sanitized() {
    configure asan -Dtests=enabled -Db_sanitize=address,undefined -Doptimization=1 \
        -Dc_args=-fno-sanitize-recover=all
    quietly ninja -C "$BUILD" "$@"
}

build_release() {
    build release -Dtests=disabled
}

# build_optimised TARGET...: only these, from a build with the tests and no sanitizers.
build_optimised() {
    configure optimised -Dtests=enabled
    quietly ninja -C "$BUILD" "$@"
}

# run_unit_tests [MESON_TEST_OPTION...]: in $BUILD. Pass UNIT_RESULTS to tally for the verdict.
run_unit_tests() {
    UNIT_RESULTS=$BUILD/meson-logs/testlog.junit.xml
    rm -f "$UNIT_RESULTS"
    # A crash after the last test case, such as a leak report, shows only in the exit status.
    meson test -C "$BUILD" --no-rebuild --print-errorlogs "$@" || rm -f "$UNIT_RESULTS"
}

# run_pytest FOLDER [OPTION...]: tests/FOLDER, on $BUILD. Pass PYTEST_RESULTS to tally.
run_pytest() {
    local status=0
    PYTEST_RESULTS=$BUILD/$1.junit.xml
    rm -f "$PYTEST_RESULTS"
    LEDKEY_BUILD=$BUILD PYTHONDONTWRITEBYTECODE=1 "$PYTHON" -m pytest -q -c "$ROOT/tests/pytest.ini" \
        --junitxml "$PYTEST_RESULTS" "$ROOT/tests/$1" "${@:2}" || status=$?
    # 1 means failed tests, which the results name; anything above is pytest's own failure.
    [ $status -le 1 ] || rm -f "$PYTEST_RESULTS"
}
