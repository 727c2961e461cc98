import pytest

from checker.language.units import parse_unit
from checker.readers.fe import StressRequest, read_stresses


@pytest.fixture
def read(tmp_path):
    """Reads text, bytes or a file as stresses in MPa, and gives them back in MPa."""

    def read(content, name="case.txt", unit="MPa", **request):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / name
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        found = read_stresses(path, path.name, StressRequest(parse_unit(unit) if unit else None, **request))
        return found._replace(tensors=(found.tensors / 1e6).round(9))

    return read
