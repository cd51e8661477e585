# shellcheck shell=bash
# Sourced after roots.sh: Home Assistant from PyPI, in the root "test-13".

REQUIREMENTS=$ROOT/tests/homeassistant/requirements.txt
VENV=/opt/homeassistant

# in_root_with_pip_settings COMMAND...: pip inside finds and trusts the index as pip outside does.
in_root_with_pip_settings() {
    local name file binds=() settings=("PIP_CERT=/etc/ssl/certs/ca-certificates.crt")
    for file in /etc/hosts /etc/resolv.conf /etc/pip.conf /etc/ssl/certs/ca-certificates.crt; do
        [ ! -e "$file" ] || binds+=(--bind "$file")
    done
    for file in ~/.pip/pip.conf "${XDG_CONFIG_HOME:-$HOME/.config}/pip/pip.conf"; do
        [ ! -e "$file" ] || { binds+=(--bind "$file") && settings+=("PIP_CONFIG_FILE=$file"); }
    done
    for name in $(compgen -e | grep -iE '^(pip_.*|(https?|no)_proxy)$'); do
        settings+=("$name=${!name}")
        [[ ${!name} != /* || ! -e ${!name} ]] || binds+=(--bind "${!name}")
    done
    in_root "${binds[@]}" test-13 env "${settings[@]}" "$@"
}

need_home_assistant() {
    cmp -s "$REQUIREMENTS" "$ROOTS/test-13$VENV/requirements.txt" && return
    echo "Installing $(grep '^homeassistant==' "$REQUIREMENTS") from PyPI" >&2
    in_root test-13 python3 -m venv --clear "$VENV"
    # The constraint also pins what builds the packages that have no wheel.
    quietly in_root_with_pip_settings env PIP_CONSTRAINT="$REQUIREMENTS" "$VENV/bin/pip" install \
        --no-deps --no-compile --no-cache-dir --requirement "$REQUIREMENTS"
    in_root test-13 cp "$REQUIREMENTS" "$VENV/requirements.txt"
}

# For inside the root. Sets BUILD.
build_daemon_in_root() {
    # In the root's /tmp, which is empty each time: the checkout gets no files of root's.
    BUILD=/tmp/build
    quietly meson setup "$BUILD" "$ROOT" -Dtests=disabled -Doptimization=0 \
        -Db_sanitize=address,undefined -Dc_args=-fno-sanitize-recover=all
    quietly ninja -C "$BUILD" src/daemon/ledkeyd
}
