"""Measures a watcher's memory over a simulated year, its writes, and how soon it tells of a hazard.

Usage: python3 tests/gateway/measure.py [COMMAND]. It needs Linux, Mosquitto and OpenSSL, and fails past a limit.
"""

import contextlib
import csv
import datetime
import json
import random
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from broker import LOOPBACK, ROOT, Broker, free_port, running

MOST_MEBIBYTES = 10
MOST_GROWTH_MEBIBYTES = 0.25
MOST_SECONDS = 1
DAY = 86_400
MONTHS, DAYS_A_MONTH = 12, 31
# The sample history is ordinary for this many days. Its home gets motion sensors, to be as busy as a real one.
ORDINARY_DAYS = 10
MOTIONS_A_ROOM, MOVES_A_USE = 6, 40
HAZARDS = 40
ROOMS = {"bed": "bedroom", "fridge": "kitchen", "kettle": "kitchen", "shower": "bathroom", "toilet": "bathroom"}
ROOMS |= {"sofa": "living room", "front_door": "hall"}
ROLES = {"bed": "bed", "sofa": "seat", "front_door": "exit"}


def motion(room: str, number: int) -> str:
    return f"binary_sensor.{room.replace(' ', '_')}_motion_{number}"


def sensors() -> dict[str, tuple[str, str]]:
    """Each entity's role and room."""
    found = {f"binary_sensor.{name}": (ROLES.get(name, "use"), room) for name, room in ROOMS.items()}
    found |= {motion(room, number): ("motion", room) for room in ROOMS.values() for number in range(MOTIONS_A_ROOM)}
    return found | {f"binary_sensor.leak_{number}": ("hazard", "") for number in range(HAZARDS)}


def simulated(start: int) -> Iterator[list[tuple[int, str, str]]]:
    """Each day's rows of time, entity and state."""
    with (ROOT / "examples/history.csv").open(encoding="utf-8") as file:
        cells = list(csv.reader(file))[1:]
    rows = [(datetime.datetime.fromisoformat(stamp).timestamp(), entity, state) for entity, state, stamp in cells]
    first, dice = min(rows)[0], random.Random(1)
    for day in range(MONTHS * DAYS_A_MONTH):
        midnight = start + day * DAY
        today = [(midnight, entity, "off") for entity in sensors() if day == 0]
        for moment, entity, state in rows:
            if moment > first and (moment - first) // DAY == day % ORDINARY_DAYS:
                second = midnight + int(moment - first) % DAY
                today.append((second, entity, state))
                for _ in range(MOVES_A_USE // 2):
                    near = motion(sensors()[entity][1], dice.randrange(MOTIONS_A_ROOM))
                    begin = max(midnight, second - dice.randrange(10, 300))
                    today += [(begin, near, "on"), (begin + 5, near, "off")]
        yield sorted(today, key=lambda row: row[0])


def figure(process: subprocess.Popen[str], file: str, name: str) -> int:
    lines = Path(f"/proc/{process.pid}/{file}").read_text(encoding="utf-8").splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(f"{name}:"))


def mebibytes(process: subprocess.Popen[str], name: str = "VmRSS") -> float:
    return figure(process, "status", name) / 1024


def until_idle(process: subprocess.Popen[str]) -> None:
    """Waits until it has read and written nothing for long enough to have written its report."""
    before = None
    while before != (before := (figure(process, "io", "rchar"), figure(process, "io", "wchar"))):
        time.sleep(2.5)


def year(watch: list[object], folder: Path) -> list[bool]:
    """Replays a year that ends about now."""
    start = (int(time.time()) // DAY - MONTHS * DAYS_A_MONTH) * DAY
    monthly, events = [], 0
    with running(*watch, "--replay", folder=folder) as watcher:
        assert watcher.stdin and watcher.stdout
        threading.Thread(target=watcher.stdout.read, daemon=True).start()
        for day, rows in enumerate(simulated(start), 1):
            events += len(rows)
            for second, entity, state in rows:
                stamp = datetime.datetime.fromtimestamp(second, datetime.UTC).isoformat()
                watcher.stdin.write(json.dumps({"entity_id": entity, "state": state, "last_changed": stamp}) + "\n")
            if day % DAYS_A_MONTH == 0:
                watcher.stdin.flush()
                until_idle(watcher)
                monthly.append(mebibytes(watcher, "RssAnon"))
        peak = mebibytes(watcher, "VmHWM")
        watcher.stdin.close()
        assert watcher.wait() == 0
    print(f"a year of {len(sensors())} sensors and {events:,} events")
    print("  MiB of data after each month:", ", ".join(f"{size:.2f}" for size in monthly))
    print(f"  with the code, at most {peak:.1f} MiB")
    sizes = [(folder / "state" / name).stat().st_size // 1000 for name in ["watch.state", "report.html"]]
    print(f"  the state has {sizes[0]} kB, and the report {sizes[1]} kB")
    return [peak < MOST_MEBIBYTES, monthly[-1] - monthly[MONTHS // 3] < MOST_GROWTH_MEBIBYTES]


def topic(entity: str) -> str:
    return f"homeassistant/{entity.replace('.', '/')}/state"


def delays(broker: Broker, numbers: range) -> list[float]:
    """The seconds from starting the client that publishes a hazard to hearing its alert."""
    found = []
    for entity in (f"binary_sensor.leak_{number}" for number in numbers):
        time.sleep(0.2)
        start = time.monotonic()
        broker.publish(topic(entity), "on")
        found.append(broker.wait_for("fortalice/alert", lambda alert: '"hazard"' in alert)[0] - start)
    return found


def live(watch: list[object], folder: Path) -> list[bool]:
    """Goes on from that year with a broker, over TLS."""
    leaf = f"-CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:{LOOPBACK}"
    for name, more in [("ca", ""), ("broker", leaf)]:
        request = f"openssl req -x509 -newkey rsa:2048 -nodes -subj /CN={name} -keyout {name}.key -out {name}.crt"
        subprocess.run(f"{request} {more}".split(), cwd=folder, check=True, capture_output=True)
    with contextlib.ExitStack() as stack:
        port = free_port()
        broker = Broker(stack, folder, f"listener {port} {LOOPBACK}\ncertfile broker.crt\nkeyfile broker.key\n")
        for entity in sensors():
            broker.publish(topic(entity), "off", "-r")
        watcher = broker.start(*watch, "--mqtt", f"mqtts://{LOOPBACK}:{port}", "--mqtt-ca", "ca.crt")
        broker.wait_for("fortalice/availability")
        quiet = delays(broker, range(HAZARDS // 2))
        resting, private = mebibytes(watcher), mebibytes(watcher, "RssAnon")

        flooder = broker.start("mosquitto_pub", *broker.address(), "-t", topic(motion("hall", 0)), "-l")
        is_over, sent, start = threading.Event(), 0, time.monotonic()

        def flood() -> None:
            nonlocal sent
            while flooder.stdin and not is_over.wait(0.1):
                flooder.stdin.write("on\noff\n" * 500 + "x" * 60_000 + "\n")
                flooder.stdin.flush()
                sent += 1001

        thread = threading.Thread(target=flood, daemon=True)
        thread.start()
        flooded = delays(broker, range(HAZARDS // 2, HAZARDS))
        is_over.set()
        thread.join()
        rate, peak = sent / (time.monotonic() - start), mebibytes(watcher, "VmHWM")
    print("with a broker, over TLS")
    for name, found in [("at rest", quiet), (f"in a flood of {rate:,.0f} messages a second", flooded)]:
        print(f"  an alert {name}: median {statistics.median(found) * 1000:.0f} ms, at most {max(found) * 1000:.0f} ms")
    print(f"  {resting:.1f} MiB at rest, of which {private:.1f} are data and the rest code; at most {peak:.1f}")
    return [peak < MOST_MEBIBYTES, max(quiet + flooded) < MOST_SECONDS]


def main() -> None:
    if len(sys.argv) < 2:
        subprocess.run(["cargo", "build", "--release", "-p", "fortalice"], cwd=ROOT, check=True)
    command = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else ROOT / "target/release/fortalice"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        lines = [f'"{entity}" = {{ role = "{role}", room = "{room}" }}' for entity, (role, room) in sensors().items()]
        (folder / "home.toml").write_text("\n".join(['timezone = "UTC"', "[sensors]", *lines]), encoding="utf-8")
        learn = [command, "learn", ROOT / "examples/history.csv", "--activities", ROOT / "examples/labels.csv"]
        subprocess.run([*map(str, learn), "-o", "a.model"], cwd=folder, check=True, capture_output=True)
        watch: list[object] = [command, "watch", "--home", "home.toml", "--state", "state", "--model", "a.model"]
        if not all(year(watch, folder) + live(watch, folder)):
            sys.exit("a figure is past its limit")


if __name__ == "__main__":
    main()
