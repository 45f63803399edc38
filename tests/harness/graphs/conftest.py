import pytest

from hybridsp.harness.graphs import load_graph


@pytest.fixture
def load(tmp_path):
    """Write text or bytes to a file, and load it."""

    def write_and_load(content, name="graph.txt", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_graph(path, **options)

    return write_and_load
