"""Run a Python module of this project on Linux under QEMU, on a PC or a Raspberry Pi.

Neither guest has a network, and neither can change a file of the host.
"""

import json
import lzma
from pathlib import Path
import platform
import re
import shlex
import stat
import subprocess
import sys

from ..messages import PROJECT

INIT = """#!/busybox sh
/busybox mkdir /bin /guest
/busybox --install -s /bin
set -e
# With -no-reboot, this ends QEMU.
trap 'reboot -f' EXIT
{load_modules}
{mount_root}
mount -t proc proc /guest/proc
mount -t sysfs sysfs /guest/sys
mount -t tracefs tracefs /guest/sys/kernel/tracing
mount -t devtmpfs devtmpfs /guest/dev
mkdir /guest/dev/shm
mount -t tmpfs tmpfs /guest/dev/shm
export TMPDIR=/dev/shm
{run}
"""

# Kernel modules with their options, each after the modules that it needs.
PC_MODULES = [
    *("netfs", "9pnet", "9pnet_virtio", "9p", "configfs", "i2c-dev", "gpio-sim"),
    "i2c-stub chip_addr=0x38",
    # The stub does only SMBus. On QEMU's parallel port, every address answers.
    *("parport", "parport_pc", "i2c-algo-bit", "i2c-smbus", "i2c-parport type=5"),
]
PC_MOUNT_ROOT = "mount -t 9p -o trans=virtio,ro,cache=loose,msize=512000 host /guest"
PC_SHARE = "local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap"
PC_RUN = """mount -t configfs configfs /guest/sys/kernel/config
chroot /guest /bin/sh -c {command}"""

PI_MODULES = [
    *("i2c-bcm2835", "i2c-dev", "pwm-bcm2835"),
    # The memory card and its file system.
    *("bcm2835", "crc16", "mbcache", "jbd2", "ext4"),
    # A Pi reboots through its watchdog. Without this driver, QEMU would never end.
    "bcm2835_wdt",
]
# The kernel finds the memory card some time after its driver has loaded.
PI_MOUNT_ROOT = """mkdir -p /dev
mount -t devtmpfs devtmpfs /dev
timeout 60 sh -c 'until [ -e /dev/mmcblk0 ]; do sleep 0.1; done'
mount -t ext4 -o ro /dev/mmcblk0 /guest"""
PI_RUN = """mount -t debugfs debugfs /guest/sys/kernel/debug
mount --bind /project /guest/project
PYTHONPATH=/project chroot /guest /usr/bin/python3.14 -m {module}"""
# QEMU has no NCP5623. An EEPROM at its address stands in, and acknowledges every byte.
PI_CHIP = "at24c-eeprom,bus=i2c-bus.1,address=0x38,rom-size=256"


def run_on_pc(kernel, folder, module):
    """Run a module in the host's own Python, and return the console's output."""
    bytecode = f"PYTHONPYCACHEPREFIX={sys.pycache_prefix or ''}"
    python = shlex.join(["env", bytecode, sys.executable, "-m", module])
    command = f"cd {shlex.quote(str(PROJECT))} && {python}"
    files = _boot_files(
        kernel,
        PC_MODULES,
        mount_root=PC_MOUNT_ROOT,
        run=PC_RUN.format(command=shlex.quote(command)),
    )
    machine = ["qemu-system-x86_64", "-cpu", "max", "-m", "2G", "-virtfs", PC_SHARE]
    machine += ["-serial", "stdio"]
    return _boot(machine, kernel, files, folder, console="ttyS0")


def run_on_pi(parts, folder, module):
    """Run a module on an emulated Raspberry Pi 3, and return the console's output.

    `parts` is the folder that scripts/lib/pi.sh fills. QEMU's trace of the I2C buses
    is among the console's lines, in the order in which both happened.
    """
    kernel = parts / "kernel/root"
    files = _boot_files(
        kernel,
        PI_MODULES,
        mount_root=PI_MOUNT_ROOT,
        run=PI_RUN.format(module=module),
    )
    for package in ("custom_components", "tests"):
        for path in (PROJECT / package).rglob("*"):
            if path.is_file() and "__pycache__" not in path.parts:
                files[f"project/{path.relative_to(PROJECT)}"] = path.read_bytes()
    # A comma ends a value in QEMU's options, unless it is doubled.
    card = str(parts / "card/card.img").replace(",", ",,")
    machine = [
        *_unpacked_program(parts / "qemu/root", "qemu-system-aarch64"),
        *("-machine", "raspi3b", "-dtb", next(kernel.rglob("bcm2837-rpi-3-b.dtb"))),
        *("-drive", f"if=sd,format=raw,snapshot=on,file={card}"),
        # The first serial port belongs to the Pi's Bluetooth.
        *("-serial", "null", "-serial", "stdio"),
        *("-device", PI_CHIP, "-trace", "i2c_*"),
    ]
    return _boot(machine, kernel, files, folder, console="ttyS1")


def report_in(console):
    """Return the report that a guest printed. Fail if it crashed or logged a crash."""
    found = re.search(r"^REPORT (.*)", console, re.MULTILINE)
    assert found, console
    assert "Traceback" not in console, console
    return json.loads(found[1])


def backlight_edges(trace, cs_line, clock_line):
    """Return a kernel's trace as C and c for CS high and low, and K and k for CLOCK."""
    # The kernel numbers the lines of the first GPIO chip from 512.
    letters = {512 + cs_line: "cC", 512 + clock_line: "kK"}
    found = re.findall(r"gpio_value: (\d+) set (\d)", "\n".join(trace))
    return "".join(letters[int(line)][int(high)] for line, high in found)


def _unpacked_program(root, name):
    """Return the command that runs a program with the newer libc unpacked beside it."""
    libraries = root / f"usr/lib/{platform.machine()}-linux-gnu"
    loader = next(libraries.glob("ld-linux*"))
    return [loader, "--library-path", libraries, root / "usr/bin" / name]


def _boot_files(kernel, modules, **commands):
    """Return the initramfs's files by name: BusyBox, the modules and `INIT`."""
    files = {"busybox": next(kernel.rglob("bin/busybox")).read_bytes()}
    load_modules = []
    for module in modules:
        name, _, options = module.partition(" ")
        packed = next(kernel.rglob(f"{name}.ko.xz"))
        files[f"{name}.ko"] = lzma.decompress(packed.read_bytes())
        load_modules.append(f"insmod /{name}.ko {options}")
    script = INIT.format(load_modules="\n".join(load_modules), **commands)
    return files | {"init": script.encode()}


def _cpio(files):
    """Return an archive of executable files, in the "newc" format that Linux boots."""
    folders = {str(parent) for name in files for parent in Path(name).parents[:-1]}
    entries = [
        *((name, stat.S_IFDIR, b"") for name in sorted(folders)),
        *((name, stat.S_IFREG, content) for name, content in files.items()),
        ("TRAILER!!!", 0, b""),
    ]
    archive = bytearray()
    for inode, (name, kind, content) in enumerate(entries):
        path = name.encode() + b"\0"
        # Inode, mode, user, group, links, time, size, four device numbers, the size
        # of the name, and a checksum that this format does not use.
        fields = (inode, kind | 0o755, 0, 0, 1, 0, len(content), *[0] * 4, len(path), 0)
        header = b"070701" + b"".join(b"%08x" % field for field in fields)
        for part in (header + path, content):
            archive += part + bytes(-len(part) % 4)
    return archive


def _boot(machine, kernel, files, folder, console):
    """Run QEMU to its end, and return what it and the guest printed."""
    initramfs, log = folder / "initramfs.cpio", folder / "console.log"
    initramfs.write_bytes(_cpio(files))
    with log.open("ab") as output:
        result = subprocess.run(
            [
                *machine,
                *("-accel", "tcg", "-nic", "none", "-display", "none", "-no-reboot"),
                *("-kernel", next(kernel.rglob("vmlinuz*")), "-initrd", initramfs),
                *("-append", f"console={console} quiet panic=-1"),
            ],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            timeout=1200,
            check=False,
        )
    printed = log.read_text(encoding="utf-8", errors="replace")
    assert result.returncode == 0, printed
    return printed
