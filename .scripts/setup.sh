# Shared by the run scripts: installs what is missing, and builds. Everything it prints goes to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
builds=${HMTREE_BUILD_DIR:-$root/.build}
jobs=$(getconf _NPROCESSORS_ONLN)

has_apt() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

# install_packages NAME...: on Debian and Ubuntu. Elsewhere CMake finds or fetches the libraries.
install_packages() {
  has_apt || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing missing packages: ${missing[*]}"
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" ||
    echo "Could not install them. Going on, in case CMake can find or fetch what it needs."
} >&2

say_what_to_install() {
  cat <<END
hmtree needs a C++20 compiler (GCC 12, Clang 14 or later), CMake 3.21 and make or Ninja. CMake downloads the libraries
that it does not find: Eigen, nlohmann/json, CLI11, pugixml, zlib and minizip. To install everything:
  macOS    xcode-select --install; brew install cmake ninja eigen nlohmann-json cli11 pugixml minizip
  Fedora   sudo dnf install gcc-c++ cmake ninja-build eigen3-devel json-devel cli11-devel pugixml-devel zlib-devel minizip-devel
  Arch     sudo pacman -S gcc cmake ninja eigen nlohmann-json cli11 pugixml zlib minizip
END
} >&2

# install_toolchain [MORE...]: what the tool needs, and more.
install_toolchain() {
  local tools=()
  command -v "${CXX:-c++}" >/dev/null || tools+=(g++)
  command -v cmake >/dev/null || tools+=(cmake)
  command -v ninja >/dev/null || tools+=(ninja-build)
  install_packages ${tools[@]+"${tools[@]}"} libeigen3-dev nlohmann-json3-dev libcli11-dev \
    libpugixml-dev zlib1g-dev libminizip-dev "$@"
  command -v "${CXX:-c++}" >/dev/null && command -v cmake >/dev/null && return
  say_what_to_install
  return 1
}

# The widest kernels that this processor can run, or those that HMTREE_INSTRUCTION_SET asks for.
own_instruction_set() {
  [[ -z ${HMTREE_INSTRUCTION_SET:-} ]] || { echo "$HMTREE_INSTRUCTION_SET" && return; }
  local macros
  macros=$("${CXX:-c++}" -march=native -dM -E -x c++ /dev/null 2>/dev/null || true)
  if [[ $macros == *__AVX512VL__* && $macros == *__AVX512DQ__* ]]; then
    echo avx512
  elif [[ $macros == *__AVX2__* && $macros == *__FMA__* ]]; then
    echo avx2
  else
    echo sse2
  fi
}

# configure NAME CMAKE_OPTION...: prepares the build folder $builds/NAME.
configure() {
  local folder=$builds/$1 generator=()
  shift
  [[ -f $folder/configured && $(<"$folder/configured") == "$*" ]] && return
  [[ -f $folder/CMakeCache.txt ]] || ! command -v ninja >/dev/null || generator=(-G Ninja)
  cmake -S "$root" -B "$folder" ${generator[@]+"${generator[@]}"} --log-level=WARNING "$@" ||
    { has_apt || say_what_to_install; return 1; }
  echo "$*" >"$folder/configured"
} >&2

# build NAME TARGET...: silent when there is nothing to do.
build() {
  local folder=$builds/$1 keep_going=()
  shift
  [[ -f $folder/build.ninja && -n ${CI:-} ]] && keep_going=(-- -k 0)
  cmake --build "$folder" --parallel "$jobs" --target "$@" ${keep_going[@]+"${keep_going[@]}"} | { grep --line-buffered -v 'no work to do\|Re-checking globbed' || true; }
} >&2
