# Sourced by example_site/build.sh and tests/run.sh from the repository root.
# Each function says what is missing before it installs it.

TEX_PACKAGES="make latexmk lmodern tex-gyre texlive-fonts-recommended texlive-latex-extra texlive-latex-recommended"
TEST_PACKAGES="fonts-freefont-otf fonts-wqy-microhei git poppler-utils texlive-luatex texlive-xetex"

has() { command -v "$1" >/dev/null 2>&1; }

fail() {
    echo "$*" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif has sudo; then
        sudo "$@"
    else
        fail "Run this as root, then try again: $*"
    fi
}

apt_install() {
    local package missing=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} = 0 ] && return
    echo "Installing with apt: ${missing[*]}"
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

find_python() {
    local name
    for name in python3 python3.14 python3.13 python3.12 python3.11; do
        if "$name" -c 'import ensurepip, sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$name"
            return
        fi
    done
    return 1
}

# set_up_python EXTRA: leaves .venv first on PATH, with the package and that extra installed.
set_up_python() {
    if ! .venv/bin/python -m pip --version >/dev/null 2>&1; then
        if ! find_python >/dev/null && has apt-get; then
            apt_install python3 python3-venv ca-certificates
            find_python >/dev/null || apt_install python3.11-venv || true
        fi
        find_python >/dev/null || fail "Install Python 3.11 or later, with its venv module."
        echo "Creating a virtual environment in .venv"
        "$(find_python)" -m venv .venv
    fi
    export PATH="$PWD/.venv/bin:$PATH"
    local installed=".venv/installed-${1:-base}.toml"
    if ! cmp -s pyproject.toml "$installed"; then
        echo "Installing sphinx-testform${1:+[$1]} and its Python dependencies in .venv"
        python -m pip install --quiet --editable ".${1:+[$1]}"
        cp pyproject.toml "$installed"
    fi
}

set_up_tex() {
    if has pdflatex && has latexmk && has make && kpsewhich fncychap.sty tgtermes.sty >/dev/null; then
        return
    fi
    has apt-get || fail "Install make, and a full TeX Live, MacTeX or MiKTeX with latexmk."
    apt_install $TEX_PACKAGES
}

set_up_test_tools() {
    if has apt-get; then
        apt_install $TEX_PACKAGES $TEST_PACKAGES
    else
        for program in git xelatex lualatex pdftotext; do
            has $program || fail "The tests need $program. Install git, poppler, and TeX Live with XeLaTeX and LuaLaTeX, GNU FreeFont and WenQuanYi Micro Hei."
        done
    fi
    if [ -n "${CHROMIUM:-}" ] || has chromium; then
        return
    elif grep -qs '^ID=debian' /etc/os-release; then
        apt_install chromium
    elif has apt-get; then
        # Ubuntu packages Chromium only as a snap, which cannot read the tests' temporary files.
        echo "Installing Playwright's Chromium and the system libraries that it needs"
        python -m playwright install --with-deps chromium
    else
        fail "Install Chromium or Chrome, and set CHROMIUM to its path."
    fi
}
