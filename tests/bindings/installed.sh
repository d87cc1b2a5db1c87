#!/usr/bin/env bash
# Installs a build in a temporary folder, away from its own prefix, and runs hosts.sh on that.
# Usage: installed.sh BUILD PREFIX HOSTS
set -euo pipefail
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT

meson install -C "$1" --no-rebuild --quiet --destdir "$root/staged"
mv "$root/staged$2" "$root/moved prefix"
"$(dirname "$0")/hosts.sh" "$root/moved prefix" "$3"
