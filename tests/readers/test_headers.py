"""Headers that are stacked, lined up with tabs, or of another width than their rows; and blocks of several kinds."""

import pytest


@pytest.mark.parametrize(
    "text",
    [
        "Time\t\tForce [kN]\tStroke [mm]\n0.0\t5\t1\n0.1\t-7\t2\n",
        "Time\t\tForce [kN]\tStroke [mm]\n0.0\t5\t1\t\n0.1\t-7\t2\t\n",
        "Time\t\tForce\t\tStroke\ns\t\tkN\t\tmm\n0.0\t5\t1\n0.1\t-7\t2\n",
        "Time\tStroke\tForce [kN]\n0.0\t\t1\t\t5\n0.1\t2\t\t-7\n",
        "Time\tForce [kN]\tPhase\tRig\n0.0\t5\trun in\t\t1\n0.1\t-7\tsteady state\t1\n",
        "Time\t\tForce [kN]\tComment\n0.0\t9\t5\t\n0.1\t9\t-7\t\n",
        "Time\tStroke\tForce [kN]\n0.0\t\t5\n0.1\t2\t-7\n",
        "Running,Axial\ntime,Force [kN]\n0,5\n1,-7\n",
    ],
)
def test_each_heading_stays_over_its_column(history_of, text):
    values, reading = history_of(text, "Force")
    assert (values, reading.columns[0].unit_text, reading.warnings) == ([5, -7], "kN", ())


@pytest.mark.parametrize(
    "text",
    [
        "Time,Left,Axial\n,stroke,force\ns,mm,kN\n0,1,5\n1,2,-7\n",
        "Time      Left      Axial\nelapsed   stroke    force\n0         1         5\n1         2         -7\n",
    ],
)
def test_a_stacked_heading_is_found_by_its_whole_name(history_of, text):
    assert history_of(text, "Axial force")[0] == [5, -7]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Time,Force,Stroke\n0.0,5,1\n0.1,-7,2\n",
        "Time, s,Force,Comment\n0.0,5,1\n0.1,-7,2\n",
        "Time;Force\n0;5;1\n1;-7;2\n",
        "Time\tForce\n0\t5\t1\n1\t-7\t2\n",
        "Run time Force Max stroke\n0 5 1\n1 -7 2\n",
    ],
)
def test_a_header_of_another_width_names_nothing(history_of, refusal_of, text):
    assert refusal_of(text, "Force").code == "uneven-header"
    values, reading = history_of(text, 2)
    assert values == [5, -7]
    assert "the header has" in reading.warnings[0]


@pytest.mark.parametrize(
    "text", ['Max,Cycles\n150.5,"25,000"\n', "Max;Cycles\n150,5;25.000\n", "Max\tF\n150.5\t25,000\n1.5\t950\n"]
)
def test_a_decimal_mark_among_the_loads_settles_thousands(history_of, text):
    assert history_of(text, 2)[0][0] == 25_000


def test_a_column_with_both_marks_is_not_sent_from_one_to_the_other(refusal_of):
    assert "decimal =" not in refusal_of("t\tF\n0\t1.5\n1\t2,5\n2\t3.5\n", "F").fix


def mts(*blocks):
    return "MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A\n" + "".join(
        f"\nData Acquisition\t\t\tTime:\t{n}.5\tSec\t3/2/2025 9:10:00 AM\n{block}" for n, block in enumerate(blocks)
    )


def timed(*rows):
    return "Time\tAxial Force\nSec\tkN\n" + "".join(f"{time}\t{time % 3}\n" for time in rows)


def peaks(count):
    return "Axial Stroke\tAxial Force\tCount\nmm\tkN\tcycles\n" + "0.5\t9\t1\n" * count


@pytest.mark.parametrize(
    "blocks", [(timed(0, 1, 2, 3), peaks(2)), (peaks(1), timed(0, 1), peaks(1), timed(2, 3), peaks(0))]
)
def test_the_longest_kind_of_mts_block_is_read(history_of, refusal_of, blocks):
    values, reading = history_of(mts(*blocks), "Axial Force")
    assert values == [0, 1, 2, 0]
    (warning,) = reading.warnings
    assert "`sheet = " in warning
    assert "`sheet = " in refusal_of(mts(*blocks), "Axial Stroke").fix
    values, reading = history_of(mts(*blocks), "Axial Force", sheet=1 + blocks[0].startswith("Time"))
    assert (values, reading.warnings) == ([9, 9], ())


def test_a_kind_of_mts_block_may_start_far_down_a_big_file(history_of):
    values, _ = history_of(mts(peaks(1500), timed(*range(70_000)), peaks(2)), "Axial Force")
    assert values == [time % 3 for time in range(70_000)]
