# Sourced by the scripts: finds Python 3.14 and keeps virtual environments in a cache.
# shellcheck shell=bash

set -euo pipefail

demo_version=2026.12.2

project=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/ncp_led
cd "$project"
mkdir -p "$cache"

# Home Assistant is slow to import without bytecode, which is kept out of the checkout.
unset PYTHONDONTWRITEBYTECODE
export PYTHONPYCACHEPREFIX=$cache/bytecode

# shellcheck source=scripts/lib/debian.sh
source scripts/lib/debian.sh

step() { echo "==> $*" >&2; }

fail() {
    echo "error: $*" >&2
    exit 1
}

# Sets $uv, and installs uv into the cache if it is not on PATH.
find_uv() {
    uv=$(command -v uv || echo "$cache/uv/bin/uv")
    [ -x "$uv" ] && return
    step "Installing uv"
    python3 -m venv --clear "$cache/uv" && "$cache/uv/bin/pip" -qq install uv ||
        fail "uv could not be installed. Install uv, or Python 3 with its venv module."
}

# With an older Python, pip silently picks a Home Assistant from years ago.
is_new_enough() {
    "$1" -c 'import sys; sys.exit(not (3, 14, 2) <= sys.version_info < (3, 15))' 2>/dev/null
}

# Sets $python: one that is installed, else uv's download, else Debian testing's.
find_python() {
    step "Finding Python 3.14"
    for python in python3.14 python3 "$debian_python"; do
        is_new_enough "$python" && python=$(command -v "$python") && return
    done
    local wanted=">=3.14.2,<3.15"
    export UV_PYTHON_INSTALL_DIR=$cache/uv-python
    if UV_HTTP_RETRIES=0 "$uv" python install -q --no-bin "$wanted" 2>/dev/null; then
        python=$("$uv" python find --no-project "$wanted")
        return
    fi
    command -v apt-get >/dev/null ||
        fail "Python 3.14.2 or later was not found, and uv could not download it. Put it on PATH."
    step "Unpacking Python 3.14 from Debian's packages"
    unpack_debian_python
    python=$debian_python
}

# Usage: use_environment NAME [uv pip install arguments]. Sets $venv.
use_environment() {
    local name=$1
    shift
    venv=$cache/environments/$name
    find_uv
    if ! is_new_enough "$venv/bin/python"; then
        find_python
        "$uv" venv -q --clear --no-project -p "$python" "$venv"
    fi
    step "Installing the packages for: $name"
    install_packages "$@"
}

install_packages() { "$uv" pip install -q -p "$venv" "$@"; }

use_test_environment() { use_environment tests -r requirements_test.txt; }

use_demo_environment() {
    use_environment demo -r requirements.txt "homeassistant==$demo_version"
    step "Installing Home Assistant's frontend and default integrations"
    require_programs g++:g++
    "$venv/bin/python" -m demo.requirements >"$venv/frontend.txt"
    install_packages -r "$venv/frontend.txt"
}
