"""MDF, UFF, MATLAB and OpenFAST files, and the files that are only recognised."""

import gc
import io
import struct
import sys
from tempfile import TemporaryDirectory

import h5py
import numpy as np
import pytest
from scipy.io import savemat

from checker.language.diagnostics import Problem

FORCE = [12.5, -3.25, 45.0, -0.5]
TIMES = np.arange(4) / 4


def mdf(version="4.10", conversion=None, **more):
    from asammdf import MDF, Signal

    with MDF(version=version) as file, TemporaryDirectory() as folder:
        raw = (np.array(FORCE) * 4).astype(np.int16)
        conversion = conversion or {"a": 0.25, "b": 0}
        file.append([Signal(raw, TIMES, name="Force", unit="kN", conversion=conversion, **more)])
        file.append([Signal(np.arange(4.0), 2 * TIMES, name="Slow", unit="mm")])
        return file.save(f"{folder}/run").read_bytes()


def uff(function_type=1, count=4):
    def axis(kind, label, unit):
        return f"{kind:10}{0:5}{0:5}{0:5} {label:20} {unit:20}"

    lines = ["    -1", "    58", "Force", *["NONE"] * 4]
    lines.append(f"{function_type:5}{0:10}{0:5}{0:10} {'NONE':10}{7:10}{3:4} {'NONE':10}{0:10}{0:4}")
    lines.append(f"{2:10}{count:10}{1:10}{0:13.5E}{0.25:13.5E}{0:13.5E}")
    lines += [axis(17, "Time", "s"), axis(13, "Load", "kN"), axis(0, "NONE", "NONE"), axis(0, "NONE", "NONE")]
    return "".join(f"{line:80}\n" for line in [*lines, "".join(f"{value:13.5E}" for value in FORCE), "    -1"])


def uff_binary(order):
    lines = uff().encode().splitlines(keepends=True)
    lines[1] = f"{58:6}b{'<>'.index(order) + 1:6}{2:6}{11:12}{16:12}{0:6}{0:6}{0:12}{0:12}\n".encode()
    lines[-2] = struct.pack(f"{order}4f", *FORCE)
    return b"".join(lines)


def outb(kind=2):
    size = 12 if kind == 4 else 10
    head = struct.pack("<h", kind) + struct.pack("<h", size) * (kind == 4) + struct.pack("<ii", 1, 4)
    head += struct.pack("<dd", *((4, 0) if kind == 1 else (0, 0.25))) + struct.pack("<ff", 4, 10) * (kind != 3)
    head += struct.pack("<i", 3) + b"run" + b"".join(t.ljust(size) for t in (b"Time", b"Force", b"(s)", b"(kN)"))
    head += struct.pack("<4i", 0, 1, 2, 3) * (kind == 1)
    return head + (struct.pack("<4d", *FORCE) if kind == 3 else struct.pack("<4h", *(int(4 * v + 10) for v in FORCE)))


def mat(**variables):
    buffer = io.BytesIO()
    savemat(buffer, variables, do_compression=True)
    return buffer.getvalue()


def mat73(**variables):
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=512) as file:
        for name, value in variables.items():
            file.create_dataset(name, data=np.atleast_2d(value).T).attrs["MATLAB_class"] = np.bytes_("double")
        file.create_dataset("note", data=np.array([[104], [105]], np.uint16)).attrs["MATLAB_class"] = np.bytes_("char")
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + buffer.getvalue()[128:]


FORMS = {
    "mdf 4": mdf,
    "mdf 3": lambda: mdf("3.30"),
    "uff": uff,
    "uff with a byte-order mark": lambda: uff().replace("\n", "\r\n").encode("utf-8-sig"),
    "uff in UTF-16": lambda: uff().encode("utf-16"),
    "uff with Fortran's exponents": lambda: uff().replace("E+", "D+").replace("E-", "D-"),
    "uff 58b, little-endian": lambda: uff_binary("<"),
    "uff 58b, big-endian": lambda: uff_binary(">"),
    "uff beside a spectrum": lambda: uff(2) + uff(),
    **{f"outb {kind}": lambda kind=kind: outb(kind) for kind in (1, 2, 3, 4)},
    "mat": lambda: mat(t_s=TIMES, Force_kN=FORCE, rate=4, note="hello"),
    "mat struct": lambda: mat(t_s=TIMES, run={"Force_kN": FORCE}),
    "mat 7.3": lambda: mat73(t_s=TIMES, Force_kN=FORCE),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_format_gives_the_same_history(history_of, form):
    values, reading = history_of(FORMS[form](), "force")
    assert (values, reading.columns[0].unit_text, reading.time_step, reading.warnings) == (FORCE, "kN", 0.25, ())


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_an_mdf_file_cut_short_gives_its_error_and_nothing_else(refusal_of):
    assert refusal_of(mdf()[:700], "Force").code == "damaged-file"
    gc.collect()


@pytest.mark.parametrize("form", ["uff", "outb 2", "mat", "mat 7.3"])
def test_a_file_cut_short_is_refused(refusal_of, form):
    assert refusal_of(FORMS[form]()[: -3 if form == "outb 2" else -90], "force").code == "damaged-file"


@pytest.mark.parametrize("write", [mat, mat73])
def test_a_matlab_matrix_has_a_column_for_each_of_its_own(history_of, write):
    assert history_of(write(data=np.stack([TIMES, FORCE], axis=1)), "data(:,2)")[0] == FORCE


def test_invalid_mdf_samples_are_gaps(history_of, refusal_of):
    data = mdf(invalidation_bits=np.array([False, False, True, False]))
    assert refusal_of(data, "Force").code == "gap"
    assert history_of(data, "Force", "drop")[0] == [12.5, -3.25, -0.5]


@pytest.mark.parametrize("version", ["3.30", "4.10"])
def test_an_mdf_formula_acts_or_is_refused(history_of, refusal_of, version):
    def peak(formula):
        return max(history_of(mdf(version, {"formula": formula}), "Force")[0])

    assert (peak("X/4"), peak("X")) == (45, 180)
    data = mdf(version, {"formula": "calibrated(X)"})
    assert "cannot be applied" in refusal_of(data, "Force").message
    assert history_of(data, "Slow")[1].time_step == 0.5


def test_mdf_groups_have_their_own_times(table_of, history_of):
    assert history_of(mdf(), sheet=2)[1].time_step == 0.5
    table = table_of(mdf())
    with pytest.raises(Problem, match="same times"):
        table.numbers(table.columns)


def test_uff_needs_whole_time_histories(history_of, refusal_of):
    assert "no time history" in refusal_of(uff(2)).message
    assert refusal_of(uff(count=5)).code == "damaged-file"
    assert history_of("    -1\n    58\n     3\n")[0] == [-1, 58, 3]


@pytest.mark.parametrize(
    ("form", "module", "extra"),
    [
        ("mdf 4", "asammdf", "mdf"),
        ("uff", "pyuff", "uff"),
        ("mat 7.3", "h5py", "matlab"),
        ("outb 2", "openfast_io.FAST_output_reader", "openfast"),
    ],
)
def test_a_missing_extra_is_named(refusal_of, monkeypatch, form, module, extra):
    data = FORMS[form]()
    monkeypatch.setitem(sys.modules, module, None)
    assert f"PATH_TO_THE_CLONE[{extra}]" in refusal_of(data).fix


@pytest.mark.parametrize(
    ("start", "program"),
    [
        (struct.pack("<hi", 5012, 900), "catman"),
        (b"MULTI_STREAM_FILE_VER02105", "Dewesoft"),
        (b"|CF,2,1,1;|CK,1,3,1,1;", "imc"),
        (struct.pack("<4i", 4, 3, 4, 12), "Nastran"),
        (struct.pack("<3i", 100, 0, 12), "Ansys"),
    ],
)
def test_other_programs_files_come_with_advice(refusal_of, start, program):
    problem = refusal_of(start + bytes(300))
    assert program in problem.message
    assert program in problem.fix
