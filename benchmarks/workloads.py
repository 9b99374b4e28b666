"""The codes that the distance benchmarks run on."""

import random
import sys
from pathlib import Path

import qsolve

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import brute
import samples


def random_code(n, k, draws=100):
    """The best of some seeded random codes, since a greater distance is harder to prove."""
    codes = (brute.random_stabilizer_code(random.Random(seed), n, n - k) for seed in range(draws))
    return max((code for code in codes if code.k == k), key=lambda code: qsolve.distance(code).d)


def shuffled(code):
    return samples.shuffled(qsolve.load(code), random.Random(1))


def tanner(data, name):
    return qsolve.load(hx=data / "tanner" / f"HX_{name}.mtx", hz=data / "tanner" / f"HZ_{name}.mtx")


def workloads(data):
    """name: a function that gives the code, or a stim circuit. Those from the data folder need `data`."""
    found = {name: lambda name=name: qsolve.load(name) for name in ("qr-css:7", "surface:9", "toric:10", "bb:72")}
    for name in ("bb:144", "bb:288", "qr:37", "qr-css:79"):
        found[name] = lambda name=name: qsolve.load(name)
        found[f"{name} shuffled"] = lambda name=name: shuffled(name)
    found |= {name: lambda name=name: qsolve.load(name) for name in ("bb:360", "qr:29", "qr:53")}
    found |= {f"random [[{n},{k}]]": lambda n=n, k=k: random_code(n, k) for n, k in ((40, 10), (48, 16))}
    if data:
        found |= {f"Tanner {name}": lambda name=name: tanner(data, name) for name in ("108_2_12", "144_2_13")}
        found["hyperbolic [[150,32]]"] = lambda: qsolve.load(
            hx=data / "matrices/QX150.mtx", hz=data / "matrices/QZ150.mtx"
        )
    for record in ("40,10,8", "48,16,8") if data and (data / "QECC_64.txt").exists() else ():
        found[f"best known [[{record}]]"] = lambda record=record: qsolve.load(data / "QECC_64.txt", record=record)
    for kind, task, sizes in (
        ("surface", "surface_code:rotated_memory_z", (5, 7, 11)),
        ("colour", "color_code:memory_xyz", (5, 7)),
    ):
        found |= {f"{kind} circuit {d}": lambda task=task, d=d: samples.memory_circuit(task, d) for d in sizes}
    return dict(sorted(found.items(), key=lambda item: item[0].lower()))
