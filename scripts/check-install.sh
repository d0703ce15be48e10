#!/usr/bin/env bash
# Install the last commit in clean environments, from a wheel and from a git URL, and schedule an
# example from another folder with each. Needs a package registry.
set -euo pipefail
clone=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp "$clone/examples/star.json" .

"${PYTHON:-python3}" -m pip wheel --quiet --no-deps "git+file://$clone"
for source in "$work"/fronthaul-*.whl "git+file://$clone"; do
    "${PYTHON:-python3}" -m venv --clear env
    env/bin/pip install --quiet "$source"
    env/bin/fronthaul schedule star.json | env/bin/fronthaul export taprio - --node switch | grep --count '^tc '
    echo "installed and scheduled from $source"
done
