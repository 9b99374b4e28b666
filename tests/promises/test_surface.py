"""Everything in surface.json was released, and must stay. A new name, argument, flag or field is added to it.

`python tests/promises/test_surface.py` prints the present surface.
"""

import ast
import dataclasses
import inspect
import json
from pathlib import Path

import click

import qsolve
from qsolve.cli.main import main

CODE_CLASSES = ("StabilizerCode", "SubsystemCode", "ClassicalCode", "FaultModel")


def arguments(function):
    """Positional ones carry their place, and optional ones their default."""
    listed = []
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        prefix = f"{place}:" if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else ""
        listed.append(
            prefix + parameter.name + ("" if parameter.default is parameter.empty else f"={parameter.default!r}")
        )
    return listed


def commands(command, path):
    yield path, [f"{flag}={choice}" if choice else flag for flag, choice in flags(command)]
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from commands(command.get_command(context, name), f"{path} {name}")


def flags(command):
    for parameter in command.params:
        for flag in parameter.opts:
            yield from ((flag, choice) for choice in getattr(parameter.type, "choices", [None]))


def surface():
    found = dict(commands(main, "qsolve"))
    for name in qsolve.__all__:
        value = getattr(qsolve, name)
        if inspect.ismodule(value):
            found |= {f"{name}.{inner}": arguments(getattr(value, inner)) for inner in value.__all__}
        elif name in CODE_CLASSES:
            found[name] = [attribute for attribute in ("n", "k", "paulis") if hasattr(value, attribute)]
        elif dataclasses.is_dataclass(value):
            found[name] = [field.name for field in dataclasses.fields(value)]
            found[name] += [method for method in ("to_json", "exit_status") if hasattr(value, method)]
        elif inspect.isclass(value):
            found[name] = [base.__name__ for base in value.__mro__[1:-2]]
        else:
            found[name] = arguments(value)
    return found


def test_the_surface_is_the_released_one():
    released, present = json.loads(Path(__file__).with_name("surface.json").read_text()), surface()
    broken = {name: set(parts) - set(present.get(name, [])) for name, parts in released.items()}
    assert not {name: parts for name, parts in broken.items() if parts or name not in present}, "a promise is broken"
    assert {name: set(parts) for name, parts in present.items()} == {
        name: set(parts) for name, parts in released.items()
    }


def test_type_checkers_see_every_public_name():
    nodes = ast.walk(ast.parse(Path(qsolve.__file__).read_text()))
    assert sorted(node.asname for node in nodes if isinstance(node, ast.alias) and node.asname) == qsolve.__all__


if __name__ == "__main__":
    print("{\n" + ",\n".join(f"  {json.dumps(name)}: {json.dumps(parts)}" for name, parts in surface().items()) + "\n}")
