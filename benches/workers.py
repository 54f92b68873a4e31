"""The benchmarks of the queue, against a Redis of their own."""

import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from measure import Bench, Sample, run

WORD_TYPES = '<Types><Override ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/></Types>'


@contextmanager
def redis(bench: Bench) -> Iterator[int]:
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    bench.store.clear_scratch()
    flags = ["--bind", "127.0.0.1", "--port", str(port), "--save", "", "--appendonly", "yes"]
    server = subprocess.Popen(["redis-server", *flags], cwd=bench.store.scratch, stdout=subprocess.DEVNULL)
    time.sleep(1)
    try:
        yield port
    finally:
        server.kill()


def redis_use(port: int) -> Sample:
    """The processor time that the server has taken, and the memory that it holds."""
    lines = subprocess.run(["redis-cli", "-h", "127.0.0.1", "-p", str(port), "info"], capture_output=True, text=True, check=True).stdout
    info = dict(line.split(":", 1) for line in lines.splitlines() if ":" in line)
    return Sample(float(info["used_cpu_sys"]) + float(info["used_cpu_user"]), int(info["used_memory"]) / 1e6)


def work(bench: Bench, port: int, folder: Path, *flags: str) -> Sample:
    job = ["--redis", f"redis://127.0.0.1:{port}", "--job", folder.name]
    run([bench.program, "queue", "submit", folder, *job, *bench.signatures, *flags], bench.store.scratch)
    return run([bench.program, "queue", "work", *job], bench.store.scratch)


def workers(bench: Bench) -> None:
    store = bench.store
    large = {
        "1 GiB PDF": store.huge("huge.pdf", b"%PDF-1.7\n", b"\n%%EOF"),
        "1 GiB DOCX": store.huge_zip("huge.docx", {"[Content_Types].xml": WORD_TYPES}, "word/media/film.mp4", 1024),
        "1 GiB DOC": store.padded_word_file("huge.doc", 1024),
    }
    with redis(bench) as port:
        print("\nA worker's peak memory, with SHA-256")
        for title, folder in large.items():
            print(f"  {title:34} {work(bench, port, folder, '--hash', 'sha256').megabytes:8.0f} MB")
    count = 100_000
    folder = store.small_files(count, deep=True)
    with redis(bench) as port:
        before, worker, after = redis_use(port), work(bench, port, folder), redis_use(port)
        local = run([bench.program, "scan", folder, *bench.signatures, "--profile", store.scratch / "p.stocktake"], store.scratch)
    print(f"\nFor each of {count:,} small files")
    print(f"  {'a local scan':34} {local.seconds / count * 1e6:8.0f} microseconds")
    print(f"  {'one worker':34} {worker.seconds / count * 1e6:8.0f} microseconds {worker.seconds / local.seconds:8.2f} x")
    print(f"  {'Redis, processor time':34} {(after.seconds - before.seconds) / count * 1e6:8.0f} microseconds")
    print(f"  {'Redis, memory':34} {(after.megabytes - before.megabytes) * 1e6 / count:8.0f} bytes")


BENCHMARKS = {"workers": workers}
