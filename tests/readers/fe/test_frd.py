import random
import struct
from pathlib import Path

import numpy as np
import pytest

from checker.language.diagnostics import Problem

PLATE = Path(__file__).parents[3] / "examples/plate-with-hole/plate.frd"
NAMES = "".join(f" -5  {name:<8}    1    4    1    1\n" for name in ("SXX", "SYY", "SZZ", "SXY", "SYZ", "SZX"))


def result_heading(rows, form, time=1.0):
    return f"  100CL  101{time:12.5E}{rows:12}{'':20} 0    1{'':10}{form:2}\n -4  STRESS      6    1\n{NAMES}"


def frd(*steps, width=10):
    form = int(width == 10)
    text = f"    1C\n    2C{2:30}{form:38}\n"
    text += "".join(f" -1{node:{width}}{node:12.5E}{0:12.5E}{0:12.5E}\n" for node in (9, 4)) + " -3\n"
    for time, stresses in enumerate(steps, 1):
        text += result_heading(1, form, time) + f" -1{4:{width}}" + "".join(f"{s:12.5E}" for s in stresses) + "\n -3\n"
    return text + " 9999\n"


@pytest.mark.parametrize("width", [5, 10])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_negative_numbers_touch_their_neighbours(read, width, line_end):
    found = read(frd([-1, -2, 3, -4, 5, -6], width=width).replace("\n", line_end))
    assert found.tensors.tolist() == [[-1, -2, 3, -4, 5, -6]]
    assert (found.sites.name(0), found.sites.positions.tolist(), found.warnings) == ("node 4", [[4, 0, 0]], ())


def test_exponents_of_three_digits(read):
    text = frd([-1, 2, 3, -4, 5, 6]).replace("E+00-", "E+000-").replace("E+00 3", "E+0003")
    assert read(text).tensors.tolist() == [[-1, 2, 3, -4, 5, 6]]


def test_binary_results(read):
    data = f"    1C\n{result_heading(1, 2)}".encode() + struct.pack("<i6f", 10, 1, 2, 3, 4, 5, 6) + b" 9999\n"
    found = read(data)
    assert (found.sites.ids.tolist(), found.tensors.tolist()) == ([10], [[1, 2, 3, 4, 5, 6]])


def test_steps(read):
    text = frd([1] * 6, [2] * 6)
    assert read(text, step=2).tensors[0, 0] == 2
    for step, message in ((None, "several sets"), (3, "no step 3")):
        with pytest.raises(Problem, match=message):
            read(text, step=step)


def test_an_unfinished_file_is_a_warning(read):
    assert "9999" in read(frd([1] * 6).removesuffix(" 9999\n")).warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (frd([1, np.nan, 1, 1, 1, 1]), "node 4, the yy stress is not a number"),
        (frd([1] * 5), "node 4 has 5 values"),
        (frd([1] * 6).removesuffix(" -3\n 9999\n"), "cut short"),
        (frd(), "no field `STRESS`"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(Problem, match=message):
        read(text)


def test_the_plate_has_its_peak_beside_the_hole(read):
    found = read(PLATE, with_mesh=True)
    assert found.sites.positions[found.tensors[:, 0].argmax()] == pytest.approx([0, 10, 0])
    assert found.mesh.cell_types.tolist() == [23] * (10 * 12 + 3 * 6)


def test_damaged_files_are_read_or_refused(read):
    sound, chance, refused = frd([-1, 2, 3, -4, 5, 6]).encode(), random.Random(8), 0
    for _ in range(300):
        place = chance.randrange(len(sound))
        data = sound[:place] + chance.choice([b"", b"9", b"-", b"\n", b"\0", b"x"]) + sound[place + 1 :]
        try:
            assert np.isfinite(read(data, with_mesh=True).tensors).all()
        except Problem:
            refused += 1
    assert refused > 50
