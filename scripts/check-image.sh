#!/usr/bin/env bash
# Build the image with buildah, run it and schedule an example through it, with no Docker engine
# and no image registry. Needs root, buildah, debootstrap, curl and Python 3.11.
#
#   scripts/check-image.sh [ROOT]
#
# The base image is a stand-in: Debian 12 with its Python, from debootstrap. Name a folder that
# already holds one to save three minutes.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
builder=(buildah --root "$work/store" --runroot "$work/run" --storage-driver vfs)
server=
finish() {
    [ -z "$server" ] || { kill "$server" && wait "$server"; } || true
    rm -rf "$work"
}
trap finish EXIT

root=${1:-$work/root}
[ -d "$root" ] || debootstrap --variant=minbase --include=python3,python3-venv bookworm "$root"
base=$("${builder[@]}" from scratch)
"${builder[@]}" add --quiet "$base" "$root" /
"${builder[@]}" config --env PATH=/usr/local/bin:/usr/bin:/bin "$base"
"${builder[@]}" commit --quiet --rm "$base" stand-in

python3 -m pip download --quiet --dest "$work/wheels" -r requirements/runtime.txt hatchling
"${builder[@]}" build --format docker --isolation chroot --pull-never --tag fronthaul \
    --volume "$work/wheels:/wheels:ro" --build-arg BASE_IMAGE=stand-in \
    --build-arg PIP_NO_INDEX=1 --build-arg PIP_FIND_LINKS=/wheels .

container=$("${builder[@]}" from --pull-never fronthaul)
inside=("${builder[@]}" run --isolation chroot)
[ "$("${inside[@]}" "$container" id -u)" = 10001 ]
"${inside[@]}" "$container" test ! -w /opt/fronthaul/kernels
echo "on top of the base: $("${inside[@]}" "$container" du -sh /opt/fronthaul)"

# Under chroot isolation it shares this machine's network, so keep it on loopback.
port=$(python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])')
settings=(--env FRONTHAUL_HOST=127.0.0.1 --env "FRONTHAUL_LISTEN_PORT=$port")
"${inside[@]}" "${settings[@]}" "$container" fronthaul serve 2>"$work/log" &
server=$!
began=$SECONDS
curl --silent --fail --retry 12 --retry-delay 1 --retry-all-errors "http://127.0.0.1:$port/readyz" >/dev/null ||
    { cat "$work/log"; echo "not ready in 12 s: the kernels in the image were not used" >&2; exit 1; }
echo "ready within $((SECONDS - began + 1)) s"

mapfile -t health_check < <("${builder[@]}" inspect --type image \
    --format '{{range slice .Docker.Config.Healthcheck.Test 1}}{{println .}}{{end}}' fronthaul | grep .)
"${inside[@]}" "${settings[@]}" "$container" "${health_check[@]}"
curl --silent --fail --data-binary @examples/star.json "http://127.0.0.1:$port/schedule" |
    python3 -c 'import json, sys; assert json.load(sys.stdin) == json.load(open("examples/star.response.json"))'
echo "the image passed its health check and scheduled examples/star.json"
