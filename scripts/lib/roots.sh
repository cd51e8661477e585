# shellcheck shell=bash
# Sourced after common.sh: cached Debian roots, and running commands in them. Both need root,
# through sudo if need be.

ROOTS=$CACHE/roots
declare -A DEBIAN_SUITE=([12]=bookworm [13]=trixie)
# One ARM port for each release covers both word sizes, both libgpiods and a 32-bit time_t.
declare -A CROSS_ARCHITECTURE=([12]=armhf [13]=arm64)

# Left out of every root, to save unpacking time. Of the kernel, the VM needs only its disk.
ROOT_FILTER='force-unsafe-io
path-exclude=/usr/share/doc/*
path-include=/usr/share/doc/*/copyright
path-exclude=/usr/share/locale/*
path-exclude=/usr/share/man/*.gz
path-exclude=*/lib/modules/*.ko*
path-include=*/lib/modules/*/virtio*.ko*
path-include=*/lib/modules/*/*crc*.ko*
path-include=*/lib/modules/*/ext4.ko*
path-include=*/lib/modules/*/jbd2.ko*
path-include=*/lib/modules/*/mbcache.ko*
path-exclude=/usr/bin/qemu-*
path-include=/usr/bin/qemu-arm
path-include=/usr/bin/qemu-aarch64'

need_root_tools() {
    need_packages mmdebstrap debian-archive-keyring util-linux iproute2
}

# need_root NAME SUITE PACKAGE...: makes $ROOTS/NAME, unless it was made from the same list.
# A package may name a foreign architecture, as in libc6:arm64. Callers may overlap.
need_root() {
    local name=$1 recipe="${*:2} $ROOT_FILTER"
    root_is_current "$name" "$recipe" && return
    need_root_tools
    mkdir -p "$ROOTS"
    (
        flock 9
        root_is_current "$name" "$recipe" && exit
        # Waits for the commands that still run in the old root.
        flock 8
        echo "Making a Debian $2 root in $ROOTS/$name" >&2
        # The recipe is written last, so an interrupted build is started afresh.
        rm -f "$ROOTS/$name.recipe"
        as_root rm -rf --one-file-system "${ROOTS:?}/$name" &&
            bootstrap_root "$@" &&
            echo "$recipe" >"$ROOTS/$name.recipe"
    ) 9>"$ROOTS/$name.making" 8>"$ROOTS/$name.using"
}

root_is_current() {
    [ -d "$ROOTS/$1" ] && [ "$(cat "$ROOTS/$1.recipe" 2>/dev/null)" = "$2" ]
}

bootstrap_root() {
    local packages=("${@:3}") foreign
    foreign=$(printf '%s\n' "${packages[@]}" | sed -n 's/.*:/,/p' | sort -u | tr -d '\n')
    # mmdebstrap hands its next free descriptor to dash, which cannot use one above 9.
    quietly as_root unshare --mount mmdebstrap --mode=root --variant=apt \
        --architectures="$(dpkg --print-architecture)$foreign" --include="${packages[*]}" \
        --aptopt='Acquire::Retries "3"' --dpkgopt="$ROOT_FILTER" "$2" "$ROOTS/$1" \
        3>&- 4>&- 5>&- 6>&- 7>&- 8>&- 9>&-
}

# need_build_root 12|13: makes the root "build-12" or "build-13". It builds and checks the package,
# natively and for ARM, and holds the VM's kernel with its headers.
need_build_root() {
    local arm=${CROSS_ARCHITECTURE[$1]} libraries
    mapfile -t libraries < <(printf '%s\n' "${BUILD_PACKAGES[@]}" libcmocka-dev | grep -E '^(lib|pkgconf)')
    need_root "build-$1" "${DEBIAN_SUITE[$1]}" "${BUILD_PACKAGES[@]}" libcmocka-dev tzdata \
        build-essential debhelper lowdown lintian linux-image-amd64 linux-headers-amd64 \
        tiny-initramfs e2fsprogs qemu-user "crossbuild-essential-$arm" "${libraries[@]/%/:$arm}"
}

# need_guest_root 12|13: the VM's root, with no compiler and no -dev package. It has no network, so
# it holds what the package depends on.
need_guest_root() {
    need_root "guest-$1" "${DEBIAN_SUITE[$1]}" systemd systemd-sysv udev dbus kmod procps socat \
        mosquitto mosquitto-clients gpiod libpcre2-8-0
}

# need_bare_root 12|13: a new system. Copy it before you install anything.
need_bare_root() {
    need_root "bare-$1" "${DEBIAN_SUITE[$1]}" sudo passwd
}

# Makes the root "test-13", for the black-box tests and Home Assistant.
need_test_root() {
    need_root test-13 "${DEBIAN_SUITE[13]}" "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" \
        python3-dev python3-venv ca-certificates
}

# Makes the root "brokers-12", so that the host gets none of these services.
need_brokers_root() {
    need_root brokers-12 "${DEBIAN_SUITE[12]}" "${BUILD_PACKAGES[@]}" ca-certificates \
        python3-paho-mqtt python3-pytest python3-pytest-xdist python3-venv \
        activemq libmqtt-client-java mosquitto nats-server rabbitmq-server
}

# in_root [--offline] [--bind PATH]... NAME COMMAND...: runs the command as root, with a clean
# environment, in the checkout. The checkout, $CACHE and each PATH appear where they are outside;
# /tmp and /run are empty. --offline leaves only loopback. No mount or process outlives the command.
in_root() {
    local namespaces=(--mount --pid) binds=("$ROOT" "$CACHE")
    while true; do
        case $1 in
        --offline) namespaces+=(--net) ;;
        --bind) binds+=("$2") && shift ;;
        *) break ;;
        esac
        shift
    done
    (
        flock --shared 8
        as_root unshare "${namespaces[@]}" --kill-child \
            "$ROOT/scripts/lib/enter-root" "$ROOTS/$1" "${binds[@]}" -- "${@:2}"
    ) 8>"$ROOTS/$1.using"
}

# in_root_with_pip_settings NAME COMMAND...: pip inside finds and trusts the index as pip outside does.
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
    in_root "${binds[@]}" "$1" env "${settings[@]}" "${@:2}"
}

# build_in_root TARGET...: for inside a root that lacks the unit tests' library. Sets BUILD.
build_in_root() {
    configure programs -Dtests=disabled -Doptimization=0 -Db_sanitize=address,undefined \
        -Dc_args=-fno-sanitize-recover=all
    quietly ninja -C "$BUILD" "$@"
}
