# Sourced by environment.sh: what the scripts take from Debian's packages.
# shellcheck shell=bash disable=SC2154

debian_python=$cache/python/root/usr/bin/python3.14

# Usage: require_programs PROGRAM:PACKAGE... As root, installs the package of each
# missing program. For any other user, fails with the list of packages to install.
require_programs() {
    local pair missing=()
    for pair in "$@"; do
        command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
    done
    [ ${#missing[@]} -eq 0 ] && return
    [ "$(id -u)" -eq 0 ] && command -v apt-get >/dev/null ||
        fail "Install these packages first: ${missing[*]}"
    step "Installing ${missing[*]}"
    apt-get -qq update
    DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends \
        "${missing[@]}" >/dev/null
}

# Usage: testing_apt FOLDER PROGRAM ARGUMENTS... Runs apt-get or apt-cache on Debian
# testing, with all of its state in the folder and nothing installed on the system.
testing_apt() {
    local state=$1/apt program=$2
    shift 2
    if [ ! -d "$state" ]; then
        local mirror keyring=/usr/share/keyrings/debian-archive-keyring.gpg
        mirror=$(apt-get update --print-uris | sed -n "s|^'\(.*/debian/\)dists/.*|\1|p" | sed -n 1p)
        [ -n "$mirror" ] || fail "This step needs Debian: apt has no Debian mirror here."
        mkdir -p "$state"/{lists/partial,archives/partial,empty}
        : >"$state/status"
        echo "deb [signed-by=$keyring] $mirror testing main" >"$state/sources.list"
    fi
    "$program" -o Debug::NoLocking=1 -o "APT::Sandbox::User=$(id -un)" \
        -o "Dir::Cache=$state" -o "Dir::Cache::archives=$state/archives" \
        -o "Dir::State::lists=$state/lists" -o "Dir::State::status=$state/status" \
        -o "Dir::Etc::sourcelist=$state/sources.list" -o "Dir::Etc::sourceparts=$state/empty" \
        "$@"
}

# Usage: unpack_archives FOLDER. Unpacks what testing_apt downloaded into FOLDER/root.
unpack_archives() {
    local archive
    for archive in "$1"/apt/archives/*.deb; do dpkg-deb -x "$archive" "$1/root"; done
    rm -rf "$1/apt"
}

# Puts Debian testing's Python at $debian_python, and makes it run on an older Debian.
unpack_debian_python() {
    local folder=$cache/python triplet
    triplet=$(uname -m)-linux-gnu
    rm -rf "$folder"
    testing_apt "$folder" apt-get -qq update
    testing_apt "$folder" apt-get -qq install --download-only --no-install-recommends \
        python3.14 libpython3.14-dev libstdc++6 patchelf >&2
    unpack_archives "$folder"

    # C extensions need the real pyconfig.h: Debian's forwards to a system path.
    local headers=$folder/root/usr/include
    cp "$headers/$triplet/python3.14/pyconfig.h" "$headers/python3.14/"

    # The interpreter needs the newer libc that came with it. It crashes unless
    # these are two separate edits, in this order.
    local libraries=$folder/root/usr/lib/$triplet loader
    loader=$(echo "$libraries"/ld-linux*)
    local patchelf=("$loader" --library-path "$libraries" "$folder/root/usr/bin/patchelf")
    "${patchelf[@]}" --force-rpath --set-rpath "$libraries" "$debian_python"
    "${patchelf[@]}" --set-interpreter "$loader" "$debian_python"
    is_new_enough "$debian_python" || fail "Debian's Python 3.14 does not run here."
}

# Usage: unpack_debian_kernel FOLDER ARCHITECTURE. Unpacks BusyBox and a kernel, with its
# modules and device trees, into FOLDER/root. Debian 12's own kernel has no gpio-sim.
unpack_debian_kernel() {
    local folder=$1 architecture=$2 release
    local options=(-o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture")
    [ -e "$folder/complete" ] && return
    step "Unpacking a kernel for $architecture from Debian's packages"
    rm -rf "$folder"
    testing_apt "$folder" apt-get "${options[@]}" -qq update
    release=$(testing_apt "$folder" apt-cache "${options[@]}" depends "linux-image-$architecture" |
        sed -n 's/.*Depends: linux-image-//p' | sed -n 1p)
    (cd "$folder/apt/archives" && testing_apt "$folder" apt-get "${options[@]}" -qq download \
        linux-{base,binary,modules}-"$release" busybox-static)
    unpack_archives "$folder"
    : >"$folder/complete"
}
