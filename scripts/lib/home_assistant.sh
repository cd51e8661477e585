# shellcheck shell=bash
# Sourced after roots.sh: Home Assistant from PyPI, in the root "test-13".

REQUIREMENTS=$ROOT/tests/homeassistant/requirements.txt
VENV=/opt/homeassistant

# Callers may overlap.
need_home_assistant() {
    (flock 7 && install_home_assistant) 7>"$ROOTS/homeassistant.making"
}

install_home_assistant() {
    cmp -s "$REQUIREMENTS" "$ROOTS/test-13$VENV/requirements.txt" && return
    echo "Installing $(grep '^homeassistant==' "$REQUIREMENTS") from PyPI" >&2
    in_root test-13 python3 -m venv --clear "$VENV"
    # The constraint also pins what builds the packages that have no wheel.
    quietly in_root_with_pip_settings test-13 env PIP_CONSTRAINT="$REQUIREMENTS" "$VENV/bin/pip" install \
        --no-deps --no-compile --no-cache-dir --requirement "$REQUIREMENTS"
    in_root test-13 cp "$REQUIREMENTS" "$VENV/requirements.txt"
}
