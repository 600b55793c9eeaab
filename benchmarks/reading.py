"""How opening levels scales: python benchmarks/reading.py FOLDER_OF_LEVEL_FILES

Opens a tenth of the folder's files and then all of them, each in a fresh process, while another
thread measures how long it is kept waiting.
"""

import shutil
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import psutil

from pushwise.levels.formats.reader import read_path

SAMPLE = 5_000


def measure(folder: Path) -> dict[str, float]:
    process = psutil.Process()
    started = tick = time.process_time()
    longest_wait = peak = 0.0
    with ThreadPoolExecutor(1) as pool:
        opening = pool.submit(read_path, folder)
        while not opening.done():
            time.sleep(0.002)
            longest_wait, tick = max(longest_wait, time.process_time() - tick), time.process_time()
            peak = max(peak, process.memory_info().rss)
    collection, opened = opening.result(), time.process_time()
    sample = min(SAMPLE, len(collection))
    for index in range(sample):
        collection[index]
    return {
        "levels": len(collection),
        "CPU seconds to open": opened - started,
        "peak MB": peak / 1e6,
        "longest wait, CPU ms": longest_wait * 1e3,
        "CPU µs to read a level": (time.process_time() - opened) / sample * 1e6,
    }


def in_fresh_process(folder: Path) -> dict[str, float]:
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(measure, folder).result()


def main(folder: Path) -> None:
    files = sorted(path for path in folder.iterdir() if path.is_file())
    with tempfile.TemporaryDirectory() as tenth:
        for path in files[: max(1, len(files) // 10)]:
            shutil.copyfile(path, Path(tenth, path.name))
        small = in_fresh_process(Path(tenth))
    large = in_fresh_process(folder)
    print(f"{'':24}{'a tenth':>12}{'all':>12}{'ratio':>8}")
    for name, value in small.items():
        print(f"{name:24}{value:12,.2f}{large[name]:12,.2f}{large[name] / (value or 1):8.2f}")


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
