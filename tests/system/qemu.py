"""Run a Python module of this project on a Linux kernel under QEMU."""

import lzma
import os
import shlex
import shutil
import subprocess
import sys

from ..messages import PROJECT

MODULES = "netfs 9pnet 9pnet_virtio 9p configfs i2c-dev gpio-sim i2c-stub"
# The stub does only SMBus. On QEMU's parallel port, every address answers.
MODULES += " parport parport_pc i2c-algo-bit i2c-smbus i2c-parport"
SHARE = "local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap"
INIT = """#!/busybox sh
/busybox mkdir /bin /host
/busybox --install -s /bin
set -e
trap 'poweroff -f' EXIT
for module in {modules}; do
    case $module in
    i2c-stub) options=chip_addr=0x38 ;;
    i2c-parport) options=type=5 ;;
    *) options= ;;
    esac
    insmod /$module.ko $options
done
mount -t 9p -o trans=virtio,ro,cache=loose,msize=512000 host /host
mount -t proc proc /host/proc
mount -t sysfs sysfs /host/sys
mount -t configfs configfs /host/sys/kernel/config
mount -t tracefs tracefs /host/sys/kernel/tracing
mount -t devtmpfs devtmpfs /host/dev
mkdir /host/dev/shm
mount -t tmpfs tmpfs /host/dev/shm
chroot /host /bin/sh -c {command}
"""


def _initramfs(kernel, folder, command):
    tree = folder / "initramfs"
    tree.mkdir()
    busybox = shutil.copy(next(kernel.rglob("bin/busybox")), tree)
    for name in MODULES.split():
        module = next(kernel.rglob(f"{name}.ko.xz"))
        (tree / f"{name}.ko").write_bytes(lzma.decompress(module.read_bytes()))
    (tree / "init").write_text(
        INIT.format(modules=MODULES, command=shlex.quote(command))
    )
    (tree / "init").chmod(0o755)
    archive = subprocess.run(
        [busybox, "cpio", "-o", "-H", "newc"],
        input="\n".join(os.listdir(tree)).encode(),
        cwd=tree,
        capture_output=True,
        check=True,
    )
    (folder / "initramfs.cpio").write_bytes(archive.stdout)
    return folder / "initramfs.cpio"


def run_in_guest(kernel, folder, module):
    """Return the console's output. The guest has no network, and cannot write here."""
    variables = ["TMPDIR=/dev/shm", f"PYTHONPYCACHEPREFIX={sys.pycache_prefix or ''}"]
    python = shlex.join(["env", *variables, sys.executable, "-m", module])
    initramfs = _initramfs(
        kernel, folder, f"cd {shlex.quote(str(PROJECT))} && {python}"
    )
    return subprocess.run(
        [
            *("qemu-system-x86_64", "-accel", "tcg", "-cpu", "max", "-m", "2G"),
            *("-nic", "none", "-nographic", "-no-reboot", "-virtfs", SHARE),
            *("-kernel", next(kernel.rglob("vmlinuz*")), "-initrd", initramfs),
            *("-append", "console=ttyS0 quiet panic=-1"),
        ],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        timeout=1200,
        check=True,
    ).stdout
