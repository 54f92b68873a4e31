"""The benchmarks on a profile of a million rows: exports, reports and the window."""

import os
import statistics
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from measure import Bench, Command


def million_rows(bench: Bench) -> Path:
    files = bench.store.small_files(1_000_000, deep=True)
    scan: Command = [bench.program, "scan", files, *bench.signatures, "--hash", "md5", "--profile"]
    return bench.store.folder("profile", lambda folder: subprocess.run([*scan, folder / "p.stocktake"], check=True)) / "p.stocktake"


def exports(bench: Bench) -> None:
    profile, out = million_rows(bench), bench.store.scratch
    commands: dict[str, Command] = {
        "CSV export": [bench.program, "export", profile, "-o", out / "p.csv"],
        "HTML report": [bench.program, "report", profile, "-o", out / "p.html"],
        "sqlite3, the same rows as CSV": ["sqlite3", "-csv", profile, "SELECT * FROM resources"],
    }
    bench.compare("A profile of 1,000,000 files", commands)


class Window:
    """The real program on a virtual display. With STOCKTAKE_TRACE set, it reports how long each piece of work took."""

    def __init__(self, command: Command, environment: dict[str, str]) -> None:
        self.environment = environment
        self.events: list[tuple[str, float]] = []
        self.started = time.perf_counter()
        self.process = subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True)
        threading.Thread(target=self.listen, daemon=True).start()

    def listen(self) -> None:
        for words in map(str.split, self.process.stderr or []):
            if words[:1] == ["trace"]:
                self.events.append((words[1], float(words[2])))

    def do(self, *words: str) -> None:
        subprocess.run(["xdotool", *words], env=self.environment, check=True)

    def times(self, what: str) -> list[float]:
        return [seconds for name, seconds in self.events if name == what]

    def wait_for(self, what: str) -> None:
        patience = time.perf_counter() + 120
        while not self.times(what):
            if time.perf_counter() > patience:
                raise SystemExit(f"the window never worked out its {what}")
            time.sleep(0.002)

    def measure(self, title: str, what: str, *words: str) -> None:
        self.events.clear()
        self.do(*words)
        self.wait_for(what)
        time.sleep(2)
        print(f"  {title:34} {max(self.times(what)):8.3f} s")

    def scroll(self, title: str) -> None:
        self.events.clear()
        self.do("mousemove", "600", "400", "click", "--repeat", "300", "--delay", "20", "5")
        frames = [seconds * 1000 for seconds in self.times("frame")]
        print(f"  {title:34} {statistics.median(frames):8.1f} ms median, {max(frames):.1f} ms worst of {len(frames)}")

    def peak_memory(self, title: str) -> None:
        status = dict(line.split(":", 1) for line in Path(f"/proc/{self.process.pid}/status").read_text().splitlines())
        print(f"  {title:34} {int(status['VmHWM'].split()[0]) * 1024 / 1e6:8.0f} MB")


@contextmanager
def opened(bench: Bench, path: Path) -> Iterator[Window]:
    bench.store.clear_scratch()
    display = subprocess.Popen(["Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp", "-noreset"], stdout=subprocess.PIPE, text=True)
    number = display.stdout.readline().strip() if display.stdout else ""
    window = Window([bench.program, path], os.environ | {"DISPLAY": f":{number}", "STOCKTAKE_TRACE": "1", "STOCKTAKE_HOME": str(bench.store.scratch)})
    try:
        window.wait_for("frame")
        window.do("search", "--sync", "--onlyvisible", "--name", "Stocktake", "windowmove", "0", "0", "windowfocus")
        yield window
    finally:
        window.process.kill()
        display.terminate()


def window(bench: Bench) -> None:
    profile = million_rows(bench)
    print("\nThe window, on a profile of 1,000,000 files")
    with opened(bench, bench.store.small_files(1, deep=False)) as empty:
        time.sleep(2)
        empty.peak_memory("memory with no profile")
    with opened(bench, profile) as shown:
        shown.wait_for("Overview")
        print(f"  {'process start to overview':34} {time.perf_counter() - shown.started:8.3f} s")
        print(f"  {'open':34} {max(shown.times('Snapshot')):8.3f} s\n  {'overview':34} {max(shown.times('Overview')):8.3f} s")
        shown.measure("sort the tree", "Listing", "key", "ctrl+2")
        shown.measure("expand all", "Lines", "key", "ctrl+shift+e")
        shown.scroll("a frame, scrolling")
        shown.measure("sort the list by name", "Listing", "mousemove", "285", "168", "click", "1")
        shown.measure("sort the list by format", "Listing", "mousemove", "560", "201", "click", "1")
        shown.measure("filter", "Listing", "key", "ctrl+f", "sleep", "0.5", "type", "77")
        shown.events.clear()
        time.sleep(5)
        print(f"  {'frames in 5 idle seconds':34} {len(shown.times('frame')):8}")
        shown.peak_memory("peak memory")
    with opened(bench, bench.store.small_files(1_000_000, deep=True)) as scanning:
        scanning.do("sleep", "1", "key", "ctrl+i", "sleep", "3", "key", "ctrl+shift+e")
        scanning.scroll("a frame, scrolling during a scan")


BENCHMARKS = {"exports": exports, "window": window}
