"""The files and helpers that the tests share."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).resolve().parents[3]
DATA = ROOT / "test-data"
BRACKET = DATA / "bracket.stp"
TRAILER = DATA / "trailer.stp"
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs the files of ../shared")

# The command that `cargo build` made, or else that of the package.
P21 = [os.environ["P21"]] if "P21" in os.environ else [sys.executable, "-m", "part21"]

SHOP = """SCHEMA shop;
  TYPE finish = ENUMERATION OF (bare, zinc); END_TYPE;
  ENTITY part; label : OPTIONAL STRING; END_ENTITY;
  ENTITY bolt SUBTYPE OF (part);
    length : REAL; coat : OPTIONAL finish;
  INVERSE joints : SET OF joint FOR used;
  WHERE positive : length > 0;
  END_ENTITY;
  ENTITY joint; used, spare : bolt; END_ENTITY;
END_SCHEMA;"""


def exchange(records: str, schema: str = "SHOP") -> bytes:
    """A conforming file with these records, which start on line 2."""
    header = (
        "FILE_DESCRIPTION((''),'2;1');FILE_NAME('a','2026-03-28T09:30:00Z',(''),(''),'','','');"
        f"FILE_SCHEMA(('{schema}'));"
    )
    return f"ISO-10303-21;HEADER;{header}ENDSEC;DATA;\n{records}\nENDSEC;END-ISO-10303-21;".encode()


def points(count: int) -> bytes:
    """A file with the given number of points, the first at x = 1."""
    records = (f"#{n}=CARTESIAN_POINT('',({n}.,0.5,-2.));" for n in range(1, count + 1))
    return exchange("\n".join(records), "AUTOMOTIVE_DESIGN")


def p21(*arguments: object) -> str:
    """What the command prints, for a file that may have errors."""
    done = subprocess.run([*P21, *map(str, arguments)], capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1), done.stderr
    return done.stdout


def p21_json(*arguments: object) -> Any:
    return json.loads(p21(*arguments, "--json"))


def run_python(script: str, *arguments: object, cwd: Path | None = None) -> str:
    """What a script prints in an interpreter of its own."""
    command = [sys.executable, "-c", script, *map(str, arguments)]
    done = subprocess.run(
        command, capture_output=True, text=True, check=False, timeout=300, cwd=cwd
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def examples(page: str) -> str:
    """The Python blocks of a page of the manual, as one script."""
    text = (ROOT / page).read_text()
    blocks = re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert blocks, f"{page} has no Python example"
    return "\n".join(blocks)
