import json
import shutil

import pytest


@pytest.fixture
def forge(made, tmp_path):
    """A copy of a certificate in the module's `made`, with fields replaced by values or functions of the old ones."""

    def copy(name, **changes):
        folder = shutil.copytree(made[name][0], tmp_path / "forged", dirs_exist_ok=True)
        claim = json.loads((folder / "claim.json").read_text())
        claim |= {key: new(claim[key]) if callable(new) else new for key, new in changes.items()}
        (folder / "claim.json").write_text(json.dumps(claim))
        return folder

    return copy
