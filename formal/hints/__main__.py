"""python -m hints FOLDER THEOREM prints the hints. `check` has tested the code and the bounds already."""

import json
import sys
from pathlib import Path

from hints import binary
from hints.fields import indices, numbers, require
from hints.quantum import Quantum

NOT_COVERED = 3


def hints(folder: Path, theorem: str) -> str:
    claim = json.loads((folder / "claim.json").read_bytes())
    witness = claim.get("witness")
    require((witness is None) == (claim.get("upper") is None), '"upper" is not the weight of the witness')
    require(type(claim["proofs"]) is list, '"proofs" must be a list')
    if theorem in ("classical", "faults"):
        require(claim.get("witnesses") is None, '"witnesses" needs a quantum code')
        upper = "" if witness is None else numbers(sorted(indices(witness, claim["code"]["n"], "witness")))
        lower = binary.classical(folder, claim) if theorem == "classical" else binary.faults(folder, claim)
    else:
        code = Quantum(claim["code"], theorem)
        code.screen({} if claim.get("witnesses") is None else claim["witnesses"])
        upper = "" if witness is None else code.witness(witness)
        lower = code.certificate(folder, claim)
    return f"{upper}\n{lower}"


if __name__ == "__main__":
    try:
        print(hints(Path(sys.argv[1]), sys.argv[2]))
    except NotImplementedError as error:
        print(error, file=sys.stderr)
        sys.exit(NOT_COVERED)
    except ValueError as error:
        sys.exit(f"claim.json: {error}")
    except (LookupError, TypeError, AttributeError, MemoryError) as error:
        sys.exit(f"claim.json is malformed or too large ({error!r:.80})")
