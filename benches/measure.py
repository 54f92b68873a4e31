"""Times whole processes, taking turns so that a busy moment falls on every side alike."""

import os
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from workloads import Store

Command = Sequence[str | Path]


@dataclass
class Sample:
    seconds: float
    megabytes: float


@dataclass
class Bench:
    program: Path
    python: Path
    reference: Path
    store: Store
    rounds: int

    @property
    def signatures(self) -> list[str | Path]:
        pronom = self.reference / "pronom"
        return ["--signature", pronom / "DROID_SignatureFile_V122.xml", "--container", pronom / "container-signature-20260119.xml"]

    def scan(self, path: Path, *flags: str) -> Command:
        """A scan that writes both a profile and a CSV."""
        out = self.store.scratch
        return [self.program, "scan", path, *self.signatures, "--profile", out / "p.stocktake", "-o", out / "p.csv", *flags]

    def siegfried(self, path: Path) -> Command:
        return [self.python, "-c", "import pygfried, sys; pygfried.identify_dir(sys.argv[1], workers=2)", path]

    def compare(self, title: str, commands: dict[str, Command], before: Callable[[], None] | None = None) -> dict[str, float]:
        """Prints each command's median time, and its median ratio to the first. One round warms up."""
        samples: dict[str, list[Sample]] = {name: [] for name in commands}
        for _ in range(self.rounds + 1):
            for name, command in commands.items():
                self.store.clear_scratch()
                if before:
                    before()
                samples[name].append(run(command, self.store.scratch))
        print(f"\n{title}")
        first = next(iter(samples.values()))[1:]
        medians = {}
        for name, (_, *taken) in samples.items():
            medians[name] = statistics.median(sample.seconds for sample in taken)
            ratio = statistics.median(sample.seconds / ours.seconds for sample, ours in zip(taken, first))
            print(f"  {name:34} {medians[name]:8.3f} s {ratio:8.2f} x {max(s.megabytes for s in taken):7.0f} MB", flush=True)
        return medians


def run(command: Command, scratch: Path) -> Sample:
    """Status 3 is a scan that met unreadable files, which still counts as done."""
    start = time.perf_counter()
    with open(scratch / "stderr", "w+b") as errors:
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors, env=os.environ | {"STOCKTAKE_HOME": str(scratch)})
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode not in (0, 3):
            errors.seek(0)
            raise SystemExit(f"{command} failed: {errors.read().decode(errors='replace')}")
    return Sample(seconds, usage.ru_maxrss * 1024 / 1e6)


def read_all(path: Path) -> Command:
    return ["sh", "-c", 'find "$0" -type f -print0 | xargs -0 -P 2 -n 2000 cat', path]


def evict(folder: Path) -> None:
    """Takes the files' contents out of the cache. Their names and sizes stay there."""
    for path in filter(Path.is_file, folder.rglob("*")):
        with open(path, "rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def hardware() -> str:
    model = next(line for line in Path("/proc/cpuinfo").read_text().splitlines() if line.startswith("model name"))
    return f"{os.cpu_count()} cores of {model.split(':')[1].strip()}. Each line: median time, its ratio to the first line, peak memory."
