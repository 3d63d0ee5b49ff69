"""Runs the examples of the manual and the docstrings. test_spark.py runs those of docs/spark.md."""

import doctest
import shutil
from pathlib import Path

import part21
import pytest
from samples import DATA, examples, run_python

STRICT = "import part21, warnings; warnings.simplefilter('error', part21.DiagnosticWarning)\n"


@pytest.mark.parametrize("page", ["README.md", "bindings/python/README.md", "docs/python.md"])
def test_examples(page: str, tmp_path: Path) -> None:
    shutil.copytree(DATA, tmp_path / "test-data")
    assert "tandem trailer" in run_python(STRICT + examples(page), cwd=tmp_path)


def test_docstrings(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    shutil.copytree(DATA, tmp_path / "test-data")
    monkeypatch.chdir(tmp_path)
    public = [getattr(part21, name) for name in part21.__all__]
    methods = [getattr(part21.Model, name) for name in dir(part21.Model)]
    texts = [it.__doc__ for it in [part21, *public, *methods] if ">>>" in (it.__doc__ or "")]
    assert len(texts) >= 15
    for text in texts:
        models = {name: part21.open(f"test-data/{name}.stp") for name in ("bracket", "trailer")}
        names = {"part21": part21, **models}
        example = doctest.DocTestParser().get_doctest(text or "", names, "docstring", None, None)
        assert doctest.DocTestRunner().run(example).failed == 0
