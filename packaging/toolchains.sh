# shellcheck shell=bash
# Fetches compilers, a glibc and libraries for another system into folders. None of it needs root.

# Its static libraries call nothing that glibc 2.28 lacks. Those of Debian 13 do.
libraries_suite=bookworm
library_packages=(libcsv-dev libjansson-dev liblzma-dev libzstd-dev zlib1g-dev libcunit1-dev
    libsodium-dev libxxhash-dev systemtap-sdt-dev)

give_up() {
    echo "${0##*/}: $*" >&2
    exit 1
}

# debian_architecture PROCESSOR
debian_architecture() {
    case $1 in
    x86_64) echo amd64 ;;
    aarch64) echo arm64 ;;
    *) give_up "the processor must be x86_64 or aarch64, not '$1'" ;;
    esac
}

# The mirror that this machine's apt uses.
debian_mirror() {
    command -v apt-get >/dev/null || give_up "this needs Debian's apt-get, though not root"
    # shellcheck disable=SC2016  # apt's own notation
    grep -m 1 '/debian/$' <<<"$(apt-get indextargets --no-release-info --format '$(REPO_URI)')" ||
        give_up "apt has no Debian mirror among its sources"
}

# unpack_debian FOLDER SUITE PROCESSOR PACKAGE...: once. With `dependencies=yes`, those too.
unpack_debian() {
    local folder=$1 architecture mirror package
    [[ $(cat "$folder/unpacked" 2>&1) != "${*:2}" ]] || return 0
    architecture=$(debian_architecture "$3") && mirror=$(debian_mirror) || exit
    rm -rf "$folder"
    mkdir -p "$folder"/apt/{lists/partial,partial,sources}
    echo "deb [target=Packages] $mirror $2 main" >"$folder/apt/sources.list"
    local apt=(apt-get -qq -o "Dir::State=$folder/apt" -o Dir::State::status=/dev/null
        -o "Dir::Cache=$folder/apt" -o "Dir::Etc::SourceList=$folder/apt/sources.list"
        -o "Dir::Etc::SourceParts=$folder/apt/sources" -o "APT::Architecture=$architecture"
        -o "APT::Architectures=$architecture" -o "APT::Sandbox::User=$(id -un)")
    local action=(download)
    [[ -z ${dependencies:-} ]] ||
        action=(install --download-only --no-install-recommends -o "Dir::Cache::Archives=$folder/apt")
    (cd "$folder/apt" && "${apt[@]}" update && "${apt[@]}" "${action[@]}" "${@:4}") ||
        give_up "cannot download ${*:4} of Debian $2"
    for package in "$folder"/apt/*.deb; do
        dpkg-deb --extract "$package" "$folder"
    done
    rm -rf "$folder/apt"
    echo "${*:2}" >"$folder/unpacked"
}

# static_libraries FOLDER PROCESSOR: sets library_flags, for configure to link them statically.
static_libraries() {
    unpack_debian "$1" $libraries_suite "$2" "${library_packages[@]}"
    find "$1" -name '*.so' -delete
    # shellcheck disable=SC2034  # for the caller
    library_flags=("CPPFLAGS=-isystem $1/usr/include -isystem $1/usr/include/$2-linux-gnu"
        "LDFLAGS=-L$1/usr/lib/$2-linux-gnu")
}

# conda_install FOLDER PACKAGE...: once.
conda_install() {
    local conda
    [[ $(cat "$1/installed" 2>&1) != "${*:2}" ]] || return 0
    conda=$(type -P micromamba || type -P mamba || type -P conda) ||
        give_up "this needs micromamba, mamba or conda on the PATH, to install ${*:2}"
    rm -rf "$1"
    "$conda" create -q -y -p "$1" --override-channels -c conda-forge "${@:2}" >&2 ||
        give_up "cannot install ${*:2} from conda-forge"
    echo "${*:2}" >"$1/installed"
}

# old_glibc_compiler FOLDER PROCESSOR GCC-VERSION: sets compiler_flags, for configure, and sysroot.
# shellcheck disable=SC2034  # for the caller
old_glibc_compiler() {
    local platform=linux-${2/x86_64/64} tools=$1/bin/$2-conda-linux-gnu
    conda_install "$1" "gxx_impl_$platform=$3" "sysroot_$platform=2.28"
    # As it comes, the compiler writes its own folder into the search path of all that it links.
    sed -i -E 's/-rpath [^ }]+//g' "$1/lib/gcc/$2-conda-linux-gnu"/*/specs
    sysroot=$1/$2-conda-linux-gnu/sysroot
    compiler_flags=("CC=$tools-gcc" "CXX=$tools-g++" "AR=$tools-ar" "RANLIB=$tools-ranlib"
        "STRIP=$tools-strip" "NM=$tools-nm" "OBJDUMP=$tools-objdump")
    [[ $2 == "$(uname -m)" ]] || compiler_flags+=("--host=$2-linux-gnu")
}
