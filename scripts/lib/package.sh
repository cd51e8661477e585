# shellcheck shell=bash
# Sourced after roots.sh: building the Debian package from the work tree.

# Prints a tar archive of the files that git has or would add, or else of the commit in $COMMIT.
archive_work_tree() {
    [ -z "${COMMIT:-}" ] || { git -C "$ROOT" archive "$COMMIT"; return; }
    git -C "$ROOT" ls-files -z --cached --others --exclude-standard |
        tar -C "$ROOT" --null --ignore-failed-read -c -T -
}

# build_package 12|13 [DPKG_BUILDPACKAGE_OPTION...]: builds in that release's root, offline. Leaves
# in $BUILD the packages, package.log and, if the unit tests ran, unit.junit.xml.
build_package() {
    echo "Building the package in ${BUILD#"$ROOT"/}" >&2
    # shellcheck disable=SC2016
    archive_work_tree | in_root --offline "build-$1" bash -ec '
        mkdir -p /tmp/package/ledkey
        cd /tmp/package/ledkey
        tar -x
        dpkg-buildpackage --no-sign "$@"
        cp ../ledkey[_-]* "$0"
        find obj-* -name testlog.junit.xml -exec cp {} "$0/unit.junit.xml" ";"
    ' "$BUILD" "${@:2}" >"$BUILD/package.log" 2>&1 || { tail -n 80 "$BUILD/package.log" >&2 && return 1; }
}

# for_each_release COMMAND...: runs COMMAND... RELEASE for Debian 12 and 13 side by side, or for
# those in $LEDKEY_DEBIAN, and says on each line whose it is. Sets RELEASES. A command that fails
# shows by the results that it does not leave.
for_each_release() {
    local release
    read -ra RELEASES <<<"${LEDKEY_DEBIAN:-12 13}"
    need_root_tools
    for release in "${RELEASES[@]}"; do
        "$@" "$release" 2>&1 | sed -u "s/^/[Debian $release] /" &
    done
    wait
}

# fresh_build_folder NAME: empties build/NAME, and sets BUILD to it.
fresh_build_folder() {
    BUILD=$ROOT/build/$1
    rm -rf "$BUILD"
    mkdir -p "$BUILD"
}
