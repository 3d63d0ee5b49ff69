"""Fixtures: input files, an output folder, and the library that kills `p21` mid-run."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from importing import trailer


@pytest.fixture
def vault(tmp_path):
    """Twelve files in two folders."""
    vault = tmp_path.resolve() / "vault"
    for number in range(12):
        path = vault / "ab"[number // 6] / f"{number}.stp"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(trailer(number))
    return vault


@pytest.fixture
def tables(tmp_path):
    return tmp_path / "tables"


@pytest.fixture(scope="session")
def saboteur(tmp_path_factory):
    """Builds kill.c, and gives a function that makes an environment which preloads it."""
    if sys.platform != "linux":
        pytest.skip("needs LD_PRELOAD")
    library = tmp_path_factory.mktemp("kill") / "kill.so"
    source = Path(__file__).with_name("kill.c")
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True
    )
    return lambda **at: {**os.environ, "LD_PRELOAD": str(library), **at}
