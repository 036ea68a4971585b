"""A Mosquitto on the loopback address, with a watcher and with its own clients."""

import contextlib
import os
import queue
import socket
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LOOPBACK = "127.0.0.1"
PATIENCE_SECONDS = 60


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])


@contextlib.contextmanager
def running(*arguments: object, folder: Path) -> Iterator[subprocess.Popen[str]]:
    """A process that ends with the block. What it says goes to `log` in the folder."""
    with (folder / "log").open("a") as log:
        words = [str(word) for word in arguments]
        process = subprocess.Popen(
            words, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, encoding="utf-8"
        )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


class Broker:
    """Hears all that a watcher publishes. Its processes end with the stack."""

    def __init__(self, stack: contextlib.ExitStack, folder: Path, settings: str = "") -> None:
        self.stack, self.folder, self.port = stack, folder, free_port()
        self.messages: queue.Queue[tuple[float, str, str]] = queue.Queue()
        own = f"user root\nallow_anonymous true\nset_tcp_nodelay true\nlistener {self.port} {LOOPBACK}\n"
        (folder / "mosquitto.conf").write_text(own + settings, encoding="utf-8")
        self.start(os.environ.get("FORTALICE_MOSQUITTO", "/usr/sbin/mosquitto"), "-c", "mosquitto.conf")
        for _ in range(PATIENCE_SECONDS * 10):
            with contextlib.suppress(OSError), socket.create_connection((LOOPBACK, self.port)):
                break
            time.sleep(0.1)
        self.publish("fortalice/test", "ready", "-r")
        topics = ["-t", "fortalice/#", "-t", "homeassistant/+/+/+/config"]
        listener = self.start("mosquitto_sub", *self.address(), "-v", *topics)
        threading.Thread(target=self.listen, args=[listener], daemon=True).start()
        self.wait_for("fortalice/test")

    def address(self) -> list[str]:
        return ["-h", LOOPBACK, "-p", str(self.port)]

    def start(self, *arguments: object) -> subprocess.Popen[str]:
        return self.stack.enter_context(running(*arguments, folder=self.folder))

    def listen(self, listener: subprocess.Popen[str]) -> None:
        for line in listener.stdout or []:
            topic, _, payload = line.rstrip("\n").partition(" ")
            self.messages.put((time.monotonic(), topic, payload))

    def publish(self, topic: str, payload: str, *options: str) -> None:
        subprocess.run(["mosquitto_pub", *self.address(), "-q", "1", "-t", topic, "-m", payload, *options], check=True)

    def take(self) -> tuple[float, str, str]:
        """The next message, with the time at which it came."""
        try:
            return self.messages.get(timeout=PATIENCE_SECONDS)
        except queue.Empty:
            raise SystemExit(f"no message came:\n{(self.folder / 'log').read_text(encoding='utf-8')}") from None

    def wait_for(self, topic: str, fits: Callable[[str], bool] = lambda _: True) -> tuple[float, str]:
        """The time and the payload of the next fitting message on a topic."""
        start = time.monotonic()
        while time.monotonic() - start < PATIENCE_SECONDS:
            came, own, payload = self.take()
            if own == topic and fits(payload):
                return came, payload
        raise SystemExit(f"nothing that fits came on {topic}")
