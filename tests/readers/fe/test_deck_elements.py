"""The lines of nodes and elements in a deck."""

import pytest

from checker.language.diagnostics import Problem
from checker.readers.fe.node_sets import read_deck_set


@pytest.mark.parametrize("ends", [(",", ""), (",", ","), ("", "")])
@pytest.mark.parametrize(("kind", "count", "wrap"), [("C3D20R", 20, 15), ("C3D20", 20, 10), ("C3D15", 15, 7)])
def test_whichever_lines_end_in_a_comma(tmp_path, ends, kind, count, wrap):
    nodes, text = list(range(101, 101 + 2 * count)), f"*ELEMENT, TYPE={kind}, ELSET=ALL\n"
    for element, own in enumerate((nodes[:count], nodes[count:]), 1):
        for numbers, end in zip(([element, *own[:wrap]], own[wrap:]), ends, strict=True):
            text += ", ".join(map(str, numbers)) + end + "\n"
    (deck := tmp_path / "job.inp").write_text(text + "*ELSET, ELSET=LAST\n2\n")
    assert read_deck_set(deck, "job.inp", "ALL")[0].tolist() == nodes
    assert read_deck_set(deck, "job.inp", "LAST")[0].tolist() == nodes[count:]


@pytest.mark.parametrize("text", ["*NODE, NSET=A\n-2, 0, 0, 0\n", "*ELEMENT, TYPE=T3D2, ELSET=A\n1, 1, -1\n"])
def test_a_negative_id_is_refused(tmp_path, text):
    (deck := tmp_path / "job.inp").write_text(text)
    with pytest.raises(Problem, match="cannot be read"):
        read_deck_set(deck, "job.inp", "A")
