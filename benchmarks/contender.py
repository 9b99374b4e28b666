"""One timed call in a fresh process: python contender.py TOOL METHOD THREADS FILE. Prints the distance and seconds.

The clock starts with the tool imported and the matrices in memory as numpy arrays, so all set-up is inside it.
"""

import sys
import time

import numpy as np


def qsolve_call(matrices, method, threads):
    import qsolve

    distance = qsolve.distance
    if "model" in matrices:
        return lambda: distance(matrices["model"], engine=method, threads=threads).d
    code = (matrices["hx"], matrices["hz"]) if "hx" in matrices else matrices["xz"]
    return lambda: (
        distance(qsolve.load(code, layout=None if "hx" in matrices else "xz"), engine=method, threads=threads).d
    )


def qubitserf_call(matrices, method, threads):
    from qubitserf import distfind

    options = {"method": method, "threads": threads, "backend": "cpu"}
    if "hx" in matrices:
        return lambda: distfind.css_distance(matrices["hx"], matrices["hz"], **options)
    zx = np.roll(matrices["xz"], matrices["xz"].shape[1] // 2, axis=1)
    return lambda: distfind.stabilizer_distance(zx, **options)


def qldpc_call(matrices, method, threads):
    from qldpc import codes

    if "hx" in matrices:
        return lambda: codes.CSSCode(matrices["hx"], matrices["hz"]).get_distance_exact()
    return lambda: codes.QuditCode(matrices["xz"]).get_distance_exact()


def main():
    tool, method, threads, path = sys.argv[1:]
    if path.endswith(".dem"):
        import stim

        matrices = {"model": stim.DetectorErrorModel.from_file(path)}
    else:
        matrices = dict(np.load(path))
    call = {"qsolve": qsolve_call, "Qubitserf": qubitserf_call, "qldpc": qldpc_call}[tool](
        matrices, method, int(threads)
    )
    print("ready", flush=True)
    start = time.perf_counter()
    distance = call()
    print(int(distance), time.perf_counter() - start)


if __name__ == "__main__":
    main()
