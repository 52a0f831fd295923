#!/usr/bin/env bash
# Unpacks Debian's sshd for ssh-server.ts. It is not installed, as that would start a service.
set -euo pipefail

target="$HOME/.cache/cirrata-tests/sshd"
[ -x "$target/usr/sbin/sshd" ] && exit 0

mkdir -p "$(dirname "$target")"
download=$(mktemp -d "$target.XXXXXX")
trap 'rm -rf "$download"' EXIT
cd "$download"

packages=(openssh-server libwrap0 libnss-wrapper)
apt-get download -qq "${packages[@]}" || { apt-get update -qq && apt-get download -qq "${packages[@]}"; }
for package in *.deb; do dpkg -x "$package" unpacked; done
mv -T unpacked "$target"
