"""Boot Linux under QEMU, install an exported taprio script unedited on a bridge, and send frames through it.

    python scripts/check_taprio.py [KERNEL.deb]

It needs Debian on x86-64 with qemu-system-x86, busybox-static, cpio, kmod, iproute2 and gcc. With no package given,
it downloads Debian's newest Linux 6.12. The guest has no network, and its clock counts instructions.
"""

import lzma
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import fronthaul
from fronthaul.commands.export import export_document

MODULES = ("sch_taprio", "sch_ingress", "cls_flower", "act_skbedit", "veth", "8021q", "bridge")
CYCLE_NS, CYCLES, STRAY_CYCLE = 4_000_000, 30, 10
# veth claims 10 Gb/s. Only a frame this large lasts longer than the slack that software timers need.
PAYLOAD_BYTES = 40_000
TAILS_NS = {"no tail": 0, "tail": 100_000}

SETUP = """\
ip link add br0 type bridge stp_state 0
for pair in swp1:ru-0 swp2:ru-1 swp3:other swp4:du; do
  ip link add ${pair%:*} mtu 65000 numtxqueues 8 type veth peer name ${pair#*:} mtu 65000
  ip link set ${pair%:*} master br0 up
  ip link set ${pair#*:} up
done
ip link set br0 up
bridge fdb add 02:00:00:00:00:01 dev swp4 master static
sleep 2
"""


def run(*command: object, **options: Any) -> str:
    return str(subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True, **options).stdout)


def schedule(tail_ns: int) -> dict[str, Any]:
    """veth has no delay, so frames come early by the links' and wait for their windows."""
    ports = {"ru-0": "swp1", "ru-1": "swp2", "du": "swp4"}
    link = {"target": "switch", "delay_ns": 300_000, "rate_gbps": 10, "mtu_bytes": 65_000}
    request = {
        "period_ns": CYCLE_NS,
        "message": {"frames": 1, "frame_bytes": PAYLOAD_BYTES},
        "sync_error_ns": 10_000,
        "gates": {"device": "linux-taprio", "tail_ns": tail_ns},
        "links": [link | {"source": name, "target_port": port} for name, port in ports.items()],
        "streams": [
            {"id": f"ru-{at}", "source": f"ru-{at}", "target": "du", "offset_ns": 600_000 + at * 2_000_000}
            for at in (0, 1)
        ],
    }
    return fronthaul.schedule(request).model_dump()


def unpack_kernel(work: Path) -> Path:
    if len(sys.argv) == 1:
        names = run("apt-cache", "search", "--names-only", r"^linux-image-6\.12\.[0-9]+\+deb[0-9]+-amd64$").splitlines()
        run(
            "apt-get",
            "download",
            max((name.split()[0] for name in names), key=lambda name: int(re.findall(r"\d+", name)[2])),
            cwd=work,
        )
    run("dpkg-deb", "--extract", sys.argv[1] if len(sys.argv) > 1 else next(work.glob("*.deb")), work / "kernel")
    return work / "kernel"


def build_guest(work: Path, kernel: Path, responses: dict[str, dict[str, Any]]) -> None:
    guest, modules = work / "guest", next(kernel.glob("**/lib/modules/*"))
    for folder in ("bin", "sbin", "proc", "dev"):
        (guest / folder).mkdir(parents=True)
    for name in ("busybox", "tc", "ip", "bridge"):
        program = shutil.which(name, path="/usr/sbin:/sbin:/usr/bin:/bin") or sys.exit(f"{name} is needed")
        shutil.copy(program, guest / "sbin")
        for library in re.findall(r"/\S+", run("ldd", program)) if name != "busybox" else ():
            (guest / library[1:]).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(library, guest / library[1:])
    run("gcc", "-O2", "-static", "-o", guest / "bin/probe", Path(__file__).with_name("taprio_probe.c"))
    run("/sbin/depmod", "-b", modules.parents[2], modules.name)
    needed = run("/sbin/modprobe", "-d", modules.parents[2], "-S", modules.name, "--show-depends", "-a", *MODULES)
    # busybox's shell would run its own tc and ip, so those names are made functions.
    tools = "".join(f'{name}() {{ /sbin/{name} "$@"; }}\n' for name in ("tc", "ip", "bridge"))
    lines = [
        "#!/sbin/busybox sh",
        "/sbin/busybox --install -s /bin",
        "mount -t proc proc /proc",
        "mount -t devtmpfs dev /dev",
        tools,
    ]
    for path in map(Path, dict.fromkeys(re.findall(r"insmod (\S+)", needed))):
        (guest / path.stem).write_bytes(
            lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
        )
        lines.append(f"insmod /{path.stem}")
    lines.append(SETUP)
    # The second script replaces the first on a running port, as a controller's would.
    for at, (name, response) in enumerate(responses.items()):
        (guest / f"install-{at}.sh").write_text(export_document("taprio", response, node="switch"))
        senders = " ".join(f"{each['id']} {each['offset_ns']}" for each in response["streams"])
        lines += [
            f"echo CASE {name}",
            f"(. /install-{at}.sh) && sleep 1 && probe {CYCLE_NS} {CYCLES} {STRAY_CYCLE} {PAYLOAD_BYTES} {senders}",
        ]
    (guest / "init").write_text("\n".join([*lines, "poweroff -f", ""]))
    (guest / "init").chmod(0o755)
    run("sh", "-c", "find . | cpio --quiet -o -H newc > ../initramfs", cwd=guest)


def faults(name: str, response: dict[str, Any], output: str) -> Iterator[str]:
    table = next(each for each in response["gates"] if each["peer"] == "du")
    frames = [(kind, int(cycle), int(time)) for kind, cycle, time in re.findall(r"FRAME (.) (\d+) (\d+)", output)]
    if not frames:
        yield f"no frame arrived:\n{output}"
        return
    first, length = int(re.findall(r"FIRST (\d+)", output)[0]), table["entries"][0]["duration_ns"]
    opens = [slot["start_ns"] - 10_000 for slot in table["slots"]]
    fronthaul_frames = [
        (cycle, 0 <= time - first - cycle * CYCLE_NS - opens[int(kind)] < length)
        for kind, cycle, time in frames
        if kind.isdigit()
    ]
    others = [time for kind, _, time in frames if kind in "bk"]
    # A frame that left just before a window is stamped a little later.
    intruders = [time for time in others if any(20_000 < (time - each) % CYCLE_NS < length for each in opens)]
    missed = sorted(cycle for cycle, in_window in fronthaul_frames if not in_window)
    print(
        f"{name}: {len(fronthaul_frames)} fronthaul frames, {len(missed)} outside their own window; "
        f"{len(others)} other frames, {len(intruders)} inside a window"
    )
    if len(fronthaul_frames) != 2 * CYCLES or len(others) != 8 * CYCLES or intruders:
        yield "frames were lost, or others got into the windows"
    if missed and missed[0] < STRAY_CYCLE:
        yield "frames missed their windows before the stray one"
    if TAILS_NS[name] and any(cycle > STRAY_CYCLE for cycle in missed):
        yield "the port did not recover from the stray frame"
    if not TAILS_NS[name] and CYCLES - 1 not in missed:
        yield "the port recovered with no tail, so the other case shows nothing"


def main() -> None:
    responses = {name: schedule(tail) for name, tail in TAILS_NS.items()}
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        kernel = unpack_kernel(work)
        build_guest(work, kernel, responses)
        machine = "-accel tcg -cpu max -icount shift=0,sleep=off -nic none -m 768 -nographic -no-reboot"
        image = next(kernel.glob("**/vmlinuz-*"))
        boot = (
            "-kernel",
            image,
            "-initrd",
            work / "initramfs",
            "-append",
            "console=ttyS0 quiet panic=-1 mitigations=off",
        )
        output = run(
            "qemu-system-x86_64", *machine.split(), *boot, timeout=300, stdin=subprocess.DEVNULL, errors="replace"
        )
    print(image.name)
    cases = dict(re.findall(r"CASE ([a-z ]+)\n(.*?)(?=CASE|\Z)", output, re.S))
    found = [
        f"{name}: {fault}"
        for name, response in responses.items()
        for fault in faults(name, response, cases.get(name, output))
    ]
    sys.exit("\n".join(found) or 0)


if __name__ == "__main__":
    main()
