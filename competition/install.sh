#!/bin/sh
# Installs a built binary under a prefix, with the link that takes the competition's arguments.
# Usage: install.sh BINARY PREFIX
set -eu
umask 022
install -D --mode 755 "$1" "$2/bin/synth"
ln --symbolic --force synth "$2/bin/solver"
