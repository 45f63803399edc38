import os
import sys
from importlib import import_module
from textwrap import dedent

import pytest


@pytest.fixture
def module(tmp_path, monkeypatch):
    """Write a module of the user's, and import it unless it is `lazy`."""
    monkeypatch.syspath_prepend(tmp_path)
    written = []

    def write(source, name="mine", lazy=False):
        (tmp_path / f"{name}.py").write_text(dedent(source).lstrip("\n"))
        written.append(name)
        sys.modules.pop(name, None)
        sys.path_importer_cache.pop(str(tmp_path), None)
        return None if lazy else import_module(name)

    yield write
    for name in written:
        sys.modules.pop(name, None)


@pytest.fixture(params=["fork", "no fork"])
def platform(request, monkeypatch):
    if request.param == "no fork":
        monkeypatch.delattr(os, "fork", raising=False)
    return request.param
