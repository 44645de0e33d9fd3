"""Many clients at once: no job may be lost, and status calls must stay quick.

python benchmarks/service_load.py [--size 500] [--clients 50] [--jobs N]

Starts a service on loopback. The clients submit SIZE verify jobs between them, each of another
thickness, and ask for the status of theirs twice a second until all have ended.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import httpx
import numpy as np

CASE = (Path(__file__).parents[1] / "cases" / "servo_arm.toml").read_text(encoding="utf-8")
PAUSE = 0.5  # seconds between a client's status calls
# A bar of 600 × 120 mm with round ends and three bores of 40 mm, at 7858 kg/m³.
KG_PER_MM = (600 * 120 + np.pi * 60**2 - 3 * np.pi * 20**2) * 7858e-9


def timed(times: list[float], call, *arguments, **options) -> httpx.Response:
    start = time.perf_counter()
    response = call(*arguments, **options).raise_for_status()
    times.append(1e3 * (time.perf_counter() - start))
    return response


def connect(address: str) -> httpx.Client:
    # There is no TLS here, and loading certificates for each client would take the CPU.
    return httpx.Client(base_url=address, timeout=600, trust_env=False, verify=False)


def client(address: str, times: dict[str, list[float]], thicknesses: list[float]) -> list[str]:
    """How each job ended. Its mass tells whether it got the result of its own case."""
    outcomes, jobs = [], {}
    with connect(address) as http:
        for thickness in thicknesses:
            case = CASE.replace("thickness = 26", f"thickness = {thickness}")
            response = timed(times["submit"], http.post, "/v1/jobs", data={"case": case})
            jobs[response.headers["Location"]] = thickness
        for job, thickness in jobs.items():
            while not (found := timed(times["status, busy"], http.get, job).json())["finished"]:
                time.sleep(PAUSE)
            if found["status"] != "done":
                outcomes.append(found["status"])
            else:
                mass = http.get(f"{job}/result").json()["mass_kg"]
                outcomes.append(
                    "right" if abs(mass / thickness / KG_PER_MM - 1) < 1e-6 else "wrong"
                )
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=500)
    parser.add_argument("--clients", type=int, default=50)
    parser.add_argument("--jobs")
    arguments = parser.parse_args()
    command = [sys.executable, "-m", "structcheck", "serve", "--port", "0"]
    command += ["--queue", str(arguments.size), *["--jobs", arguments.jobs] * bool(arguments.jobs)]
    thicknesses = np.linspace(20, 30, arguments.size).tolist()
    shares = [thicknesses[k :: arguments.clients] for k in range(arguments.clients)]
    times: dict[str, list[float]] = {"submit": [], "status, busy": [], "status, idle": []}
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(
            [*command, "--data", folder], stdout=subprocess.PIPE, text=True
        ) as service,
    ):
        try:
            address, start = re.search(r"http://\S+", service.stdout.readline())[0], time.time()
            with ThreadPoolExecutor(arguments.clients) as threads:
                ends = threads.map(partial(client, address, times), shares)
                outcomes = Counter(outcome for end in ends for outcome in end)
            seconds = time.time() - start
            with connect(address) as http:
                job = http.get("/v1/jobs").json()[0]["id"]
                for _ in range(200):
                    timed(times["status, idle"], http.get, f"/v1/jobs/{job}")
        finally:
            service.terminate()
    print(f"{arguments.size} jobs from {arguments.clients} clients in {seconds:.0f} s: {outcomes}")
    print(f"{'ms':14}{'calls':>8}{'median':>9}{'99 %':>9}{'longest':>9}")
    for name, own in times.items():
        print(f"{name:14}{len(own):8}", *(f"{t:8.1f}" for t in np.percentile(own, [50, 99, 100])))
    ratio = np.median(times["status, busy"]) / np.median(times["status, idle"])
    print(f"Under this load, a status call takes {ratio:.1f} times as long as one alone.")
    sys.exit(outcomes["right"] != arguments.size)


if __name__ == "__main__":
    main()
