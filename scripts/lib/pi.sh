# Sourced by scripts/test: the parts of an emulated Raspberry Pi 3, kept in the cache.
# shellcheck shell=bash disable=SC2154

pi=$cache/pi

# Debian 12's own QEMU is too old: its Raspberry Pi has no I2C controller.
unpack_pi_emulator() {
    local folder=$pi/qemu
    [ -e "$folder/complete" ] && return
    step "Unpacking QEMU from Debian's packages"
    rm -rf "$folder"
    testing_apt "$folder" apt-get -qq update
    testing_apt "$folder" apt-get -qq install --download-only --no-install-recommends \
        qemu-system-arm >&2
    unpack_archives "$folder"
    : >"$folder/complete"
}

# Makes the Pi's memory card: an ext4 image with Python and Home Assistant for arm64.
# It has the versions of the environment in $venv, and is made again when they change.
make_pi_card() {
    local folder=$pi/card arm64=(-o APT::Architecture=arm64 -o APT::Architectures=arm64)
    local versions
    versions=$("$uv" pip freeze -q -p "$venv" | grep -E '^(homeassistant|python-periphery|smbus2)==')
    [ "$(cat "$folder/complete" 2>/dev/null)" = "$versions" ] && return
    step "Making a memory card with Python and Home Assistant for arm64"
    rm -rf "$folder"
    testing_apt "$folder" apt-get "${arm64[@]}" -qq update
    testing_apt "$folder" apt-get "${arm64[@]}" -qq install --download-only \
        --no-install-recommends python3.14 libstdc++6 >&2
    unpack_archives "$folder"

    local root=$folder/root
    mkdir -p "$root"/{dev,proc,sys,project}
    # Programs look for their loader in /lib, and the packages put it in /usr/lib.
    ln -s usr/lib "$root/lib"
    "$uv" pip install -q -p "$venv" --python-platform aarch64-manylinux_2_39 \
        --target "$root/usr/local/lib/python3.14/dist-packages" -r - <<<"$versions"
    # Compiling takes minutes under emulation, and bytecode is the same on every processor.
    env -u PYTHONPYCACHEPREFIX "$venv/bin/python" -W ignore -m compileall -qq \
        -s "$root" -p / --invalidation-mode unchecked-hash "$root"/usr/{,local/}lib/python3.14
    # QEMU takes only cards whose size is a power of two.
    mke2fs -q -t ext4 -d "$root" "$folder/card.img" 2G >/dev/null
    rm -rf "$root"
    echo "$versions" >"$folder/complete"
}
