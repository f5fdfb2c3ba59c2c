#!/usr/bin/env bash
# Runs Python with the newest Mesa that Debian has: newest-mesa.sh SCRIPT ARGUMENT...
# That Mesa needs a newer C library too. Both are unpacked once in a cache, and nothing is installed.
set -euo pipefail
suite=${MESA_SUITE:-trixie}
cache=${XDG_CACHE_HOME:-$HOME/.cache}/tetra-mesa-$suite

unpack() {
    # shellcheck disable=SC2016 # apt expands this.
    mirror=$(apt-get indextargets --format '$(REPO_URI)' | grep -v security | sed -n 1p)
    mkdir -p "$cache"/{state/lists,downloads/archives}/partial
    touch "$cache/state/status"
    printf "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror %s main\n" \
        "$suite" "$suite-backports" >"$cache/sources.list"
    cat >"$cache/apt.conf" <<END
APT::Sandbox::User "$(id -un)";
APT::Install-Recommends false;
Dir::Cache "$cache/downloads";
Dir::State "$cache/state";
Dir::State::status "$cache/state/status";
Dir::Etc::SourceList "$cache/sources.list";
Dir::Etc::SourceParts "/nonexistent";
END
    apt-get -qq -c "$cache/apt.conf" update
    apt-get -qq -c "$cache/apt.conf" install --download-only -t "$suite-backports" libegl1 libegl-mesa0 libgl1
    find "$cache/downloads" -name '*.deb' -exec dpkg-deb --extract {} "$cache/unpacking" \;
    mv "$cache/unpacking" "$cache/root"
}

[[ -d $cache/root ]] || unpack >&2
libraries=$cache/root/usr/lib/$(uname -m)-linux-gnu
python=$(python3 -c 'import sys; print(sys.executable)')
exec "$libraries"/ld-linux-*.so.* --library-path "$libraries" "$python" "$@"
