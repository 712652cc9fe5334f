"""Start the demo, or check it."""

import argparse
import asyncio
import signal
import sys

from .check import check
from .server import DemoError, running_demo


async def _run(port: int, *, checking: bool) -> bool:
    """Run the demo until it is stopped, or check it and return whether it passed."""
    if task := asyncio.current_task():
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(number, task.cancel)
    print("==> Starting Home Assistant", file=sys.stderr)
    async with running_demo(port) as demo:
        if checking:
            return await check(demo)
        print(f"\nOpen {demo.dashboard}\nCtrl-C stops it.\n", flush=True)
        await demo.ended
    raise DemoError("Home Assistant has stopped.")


def main() -> int | str:
    """Run the command. Return the exit status, or an error message for sys.exit."""
    parser = argparse.ArgumentParser("scripts/demo", description=__doc__)
    parser.add_argument("--port", type=int, help="8124, or any free one with --check")
    parser.add_argument(
        "--check", action="store_true", help="drive the chips, and exit 0 if right"
    )
    options = parser.parse_args()
    port = options.port or (0 if options.check else 8124)
    try:
        return 0 if asyncio.run(_run(port, checking=options.check)) else 1
    except asyncio.CancelledError:
        print("\nStopped.", file=sys.stderr)
        return int(options.check)
    except DemoError as error:
        return f"error: {error}"


if __name__ == "__main__":
    sys.exit(main())
