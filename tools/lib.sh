# Shared by the scripts beside it.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)

host_rid=linux-$([[ $(uname -m) == aarch64 ]] && echo arm64 || echo x64)

# The SDK itself would otherwise need ICU, which a bare Debian lacks.
export DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1 DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1
export MSBUILDDISABLENODEREUSE=1

if ! command -v dotnet >/dev/null; then
  echo "error: Groundhum needs the .NET 10 SDK (https://dotnet.microsoft.com/download)" >&2
  exit 1
fi

# Installs those of the Debian packages that are missing. Fails, saying which, where that needs a password.
install_packages() {
  local missing=() as_root=() package
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo -n)
  if command -v apt-get >/dev/null && "${as_root[@]}" true 2>/dev/null; then
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null </dev/null && return 0
  fi
  echo "Could not install packages; to do so, run: sudo apt-get install ${missing[*]}" >&2
  return 1
}

# Unpacks Debian's OpenSSL for arm64 into a folder, for programs under qemu, without changing the system.
unpack_arm64_openssl() {
  local folder=$1
  compgen -G "$folder/usr/lib/aarch64-linux-gnu/libssl.so.*" >/dev/null && return 0
  mkdir -p "$folder/lists/partial" "$folder/cache"
  local apt=(-qq -o APT::Architecture=arm64 -o APT::Architectures::=arm64 -o Dir::State::Lists="$folder/lists"
    -o Dir::Cache="$folder/cache" -o Dir::State::Status=/dev/null -o APT::Sandbox::User="$(id -un)")
  (
    cd "$folder" && apt-get "${apt[@]}" update &&
      { apt-get "${apt[@]}" download libssl3t64 2>/dev/null || apt-get "${apt[@]}" download libssl3; } &&
      dpkg -x libssl3*.deb . && rm -r lists cache libssl3*.deb
  ) >&2
}
