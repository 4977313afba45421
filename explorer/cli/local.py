"""What both servers need from this computer: a port on loopback, and this interpreter's kernel."""

import socket
import sys
from typing import Any, ClassVar

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from tornado.netutil import bind_sockets

from explorer.errors import InputError

LOOPBACK = "127.0.0.1"
KERNEL = "python3"


def bind(port: int | None, usual: int) -> list[socket.socket]:
    """Listen on ``port``. Without one, on the usual port or else on any."""
    try:
        return bind_sockets(usual if port is None else port, LOOPBACK)
    except OSError as error:
        if port is None:
            return bind_sockets(0, LOOPBACK)
        raise InputError(
            f"Cannot use port {port}: {error.strerror}. Choose another, or leave out --port."
        ) from None


class OwnKernelSpecs(KernelSpecManager):
    """Makes "python3" mean the interpreter that runs us, whatever the user has by that name."""

    launch: ClassVar[list[str]] = ["-m", "ipykernel_launcher", "-f", "{connection_file}"]
    interrupt_mode: ClassVar[str] = "signal"

    def find_kernel_specs(self) -> dict[str, str]:
        return {KERNEL: "", **super().find_kernel_specs()}

    def get_kernel_spec(self, kernel_name: str) -> Any:
        if kernel_name != KERNEL:
            return super().get_kernel_spec(kernel_name)
        return KernelSpec(
            argv=[sys.executable, *self.launch],
            display_name="Python 3 (Cohesion Explorer)",
            language="python",
            interrupt_mode=self.interrupt_mode,
            resource_dir=self.find_kernel_specs()[KERNEL],
        )
