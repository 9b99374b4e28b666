"""An oracle for circuits: each case of each channel is injected alone, and the circuit is sampled.

It uses stim's simulator, and none of stim's error analysis. An effect is an int: detectors first, then observables.
"""

import brute
import stim

PROBABILITIES = [0, 0, 1e-18, 1e-12, 1e-9, 1e-6, 1e-3, 0.25, 0.5, 1 - 1e-9, 1]
NOISY = sorted(name for name, gate in stim.gate_data().items() if gate.is_noisy_gate or gate.produces_measurements)
# The channel that has the same cases, with a probability for each.
SPELLED_OUT = {
    "DEPOLARIZE1": ("PAULI_CHANNEL_1", 3),
    "DEPOLARIZE2": ("PAULI_CHANNEL_2", 15),
    "HERALDED_ERASE": ("HERALDED_PAULI_CHANNEL_1", 4),
}


def operations(circuit):
    """The flat circuit with one operation an instruction, as (name, targets, arguments)."""
    found = []
    for instruction in circuit.flattened():
        name, targets, arguments = instruction.name, instruction.targets_copy(), instruction.gate_args_copy()
        if name not in NOISY or name in ("E", "ELSE_CORRELATED_ERROR"):
            found.append((name, targets, arguments))
            continue
        for group in instruction.target_groups():
            found.append((name, stim.target_combined_paulis(group) if name == "MPP" else group, arguments))
    return found


def channels(circuit):
    """For each channel, the effects of the cases that can happen."""
    steps, quiet, cases = operations(circuit), [], []
    for place, (name, targets, arguments) in enumerate(steps):
        if name not in NOISY or name in ("I_ERROR", "II_ERROR") or not arguments:
            quiet.append((name, targets, arguments))
            continue
        if name != "ELSE_CORRELATED_ERROR":
            cases.append([])
            reachable = True
        if name in SPELLED_OUT:
            name, count = SPELLED_OUT[name]
            arguments = arguments * count
        name = "E" if name == "ELSE_CORRELATED_ERROR" else name
        quiet.append((name, targets, [0] * len(arguments)))
        for case, probability in enumerate(arguments):
            if probability and reachable:
                cases[-1].append((place, (name, targets, [int(i == case) for i in range(len(arguments))])))
        reachable = reachable and arguments[0] < 1
    text = [str(stim.CircuitInstruction(*step)) for step in quiet]
    return [
        {effect([*text[:place], str(stim.CircuitInstruction(*step)), *text[place + 1 :]]) for place, step in some} - {0}
        for some in cases
    ]


def effect(lines):
    (sample,) = stim.Circuit("\n".join(lines)).compile_detector_sampler(seed=0).sample(1, append_observables=True)
    return sum(1 << int(row) for row in sample.nonzero()[0])


def effects(model):
    return [sum(1 << row for row in rows) for rows in model.columns]


def distance(found, detectors):
    """The least number of channels, each with one case, that flip an observable and no detector; or None."""
    least = {0: 0}
    for cases in found:
        for total, count in list(least.items()):
            for case in cases:
                least[total ^ case] = min(count + 1, least.get(total ^ case, count + 1))
    return min((count for total, count in least.items() if total and not total % (1 << detectors)), default=None)


def noise_line(name, rng, qubits=3):
    """A random use of a noisy instruction."""
    gate = stim.gate_data(name)
    arguments = [rng.choice(PROBABILITIES) for _ in range(max(1, gate.num_parens_arguments_range.start))]
    if name == "PAULI_CHANNEL_2":
        arguments = [probability * (rng.random() < 0.4) for probability in arguments]
    if sum(arguments) > 1:
        arguments = [probability / sum(arguments) for probability in arguments]
    some = rng.sample(range(qubits), 2)
    if name == "MPAD":
        targets = "0 1"
    elif gate.takes_pauli_targets:
        targets = ("*" if name == "MPP" else " ").join(f"{rng.choice('XYZ')}{qubit}" for qubit in some)
    else:
        targets = " ".join(map(str, some if gate.is_two_qubit_gate else some[: rng.randint(1, 2)]))
    line = f"{name}({', '.join(map(repr, arguments))}) {targets}"
    if name == "ELSE_CORRELATED_ERROR":
        return f"{noise_line(rng.choice(['E', 'E', name]), rng)}\n{line}"
    return f"{line}\n{gate.name} {targets}" if gate.produces_measurements and "HERALD" not in name else line


def random_circuit(names, rng, most_detectors=5):
    """These noise instructions among gates, on halves of Bell pairs. Random fixed parities are its detectors."""
    bell = "MPP " + " ".join(f"{letter}{qubit}*{letter}{qubit + 3}" for qubit in range(3) for letter in "XZ")
    lines = [bell]
    for name in names:
        gate = rng.choice(["CX 0 1", "CZ 1 2", "H 0", "H_YZ 2", "SWAP 0 2"])
        step = f"{gate}\n{noise_line(name, rng)}\nTICK\n{gate}"
        lines.append(f"REPEAT 2 {{\n{step}\n}}" if rng.random() < 0.3 else step)
    lines.append(bell)
    circuit = stim.Circuit("\n".join(lines))
    samples = circuit.without_noise().compile_sampler(seed=1).sample(80)
    rows = [sum(1 << int(j) for j in (sample ^ samples[0]).nonzero()[0]) for sample in samples]
    count = circuit.num_measurements
    fixed = brute.kernel(rows, count)
    for head in ["DETECTOR"] * rng.randint(1, most_detectors) + ["OBSERVABLE_INCLUDE(0)"]:
        parity = 0
        for word in rng.sample(fixed, min(len(fixed), rng.randint(1, 4))):
            parity ^= word
        lines.append(" ".join([head, *(f"rec[{j - count}]" for j in range(count) if parity >> j & 1)]))
    return "\n".join(lines)
