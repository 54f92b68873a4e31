"""Marking, and packaging beside a plain copy whose checksums are then computed."""

import os
import shutil
import subprocess

from measure import Bench

COPY_AND_SUM = 'cp -r "$0" "$1" && sync -f "$1" && find "$1" -type f -print0 | xargs -0 sha256sum'


def package(bench: Bench) -> None:
    def fill(folder):
        with open(folder / "video.bin", "wb") as file:
            for _ in range(1024):
                file.write(os.urandom(1 << 20))

    sources = {
        "The corpus": bench.reference / "corpus/real",
        "One file of 1 GiB": bench.store.folder("one-gibibyte", fill),
        "20,000 small files": bench.store.small_files(20_000, True),
    }
    for title, source in sources.items():
        profile = bench.store.work / "package.stocktake"
        profile.unlink(missing_ok=True)
        scan = [bench.program, "scan", source, "--no-archives", "--hash", "sha256", "--profile", profile]
        subprocess.run(scan, check=True, capture_output=True)
        out = bench.store.scratch / "out"
        commands = {"cp -r, sync, then sha256sum": ["sh", "-c", COPY_AND_SUM, source, out], "Stocktake": [bench.program, "package", profile, "-o", out]}
        # Otherwise each command would pay for writing out what the one before it copied.
        bench.compare(f"Packaging: {title}", commands, before=os.sync)


def mark(bench: Bench) -> None:
    scanned, profile = bench.store.work / "unmarked.stocktake", bench.store.scratch / "p.stocktake"
    scanned.unlink(missing_ok=True)
    subprocess.run([bench.program, "scan", bench.store.small_files(100_000, False), "--profile", scanned], check=True, capture_output=True)
    commands = {
        "CSV export": [bench.program, "export", profile],
        "Marking each file": [bench.program, "mark", profile, "--filter", "file_size > 0", "--decision", "exclude"],
    }
    bench.compare("A profile of 100,000 files", commands, before=lambda: shutil.copyfile(scanned, profile))


BENCHMARKS = {"package": package, "mark": mark}
