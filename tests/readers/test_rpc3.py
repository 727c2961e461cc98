import contextlib
import random
import struct

import pytest

from checker.language.diagnostics import Problem

FIRST, SECOND = [100, -200, 300, -400, 500, 32767], [1, 2, 3, 4, 5, -32768]


def rpc3(channels=(FIRST, SECOND), code="<h", **changes):
    """Frames of 2 samples in groups of 4, so that the last group is padded."""
    keys = {"FORMAT": "BINARY", "NUM_HEADER_BLOCKS": 5, "NUM_PARAMS": 17, "FILE_TYPE": "TIME_HISTORY"}
    keys |= {"DELTA_T": "4.0E-03", "CHANNELS": 2, "PTS_PER_FRAME": 2, "PTS_PER_GROUP": 4, "FRAMES": 3, "MAKER": "x"}
    keys |= {"DESC.CHAN_1": "Force", "UNITS.CHAN_1": "kN", "SCALE.CHAN_1": 0.5}
    keys |= {"DESC.CHAN_2": "Stroke", "UNITS.CHAN_2": "mm", "SCALE.CHAN_2": 2} | changes
    records = [k.encode().ljust(32, b"\0") + str(v).encode().ljust(96, b"\0") for k, v in keys.items() if v is not None]
    samples = [v for at in range(0, len(channels[0]), 4) for c in channels for v in [*c, 0, 0, 0][at : at + 4]]
    return b"".join(records).ljust(5 * 512, b"\0") + b"".join(struct.pack(code, value) for value in samples)


@pytest.mark.parametrize("data", [rpc3(), rpc3(code=">h", FORMAT="BINARY_IEEE_BIG_END")], ids=["little", "big"])
def test_integers_are_scaled_and_padding_is_cut(history_of, data):
    values, reading = history_of(data, "force")
    assert values == [50, -100, 150, -200, 250, 16383.5]
    assert (reading.columns[0].unit_text, reading.time_step) == ("kN", 0.004)
    assert history_of(data, 2)[0] == [2, 4, 6, 8, 10, -65536]


def test_floating_point_is_not_scaled(history_of):
    assert history_of(rpc3(code="<f", DATA_TYPE="FLOATING_POINT"), 1)[0] == FIRST


@pytest.mark.parametrize("frames", [3, 4])
def test_empty_half_frames_are_cut_whether_frames_counts_them_or_not(history_of, frames):
    data = rpc3(([0, *FIRST, 0], [0, *SECOND, 0]), HALF_FRAMES=1, FRAMES=frames)
    assert history_of(data, 2)[0] == [2 * value for value in SECOND]


def test_half_frames_that_hold_data_are_kept_with_a_warning(history_of):
    values, reading = history_of(rpc3(HALF_FRAMES=1), 2)
    assert len(values) == 6
    assert "nothing is cut" in reading.warnings[0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"FRAMES": 10**12}, "promises"),
        ({"NUM_HEADER_BLOCKS": 10**9}, "promises"),
        ({"PTS_PER_GROUP": 10**15}, "promises"),
        ({"CHANNELS": 10**9}, "limit"),
        ({"PTS_PER_GROUP": 0}, "not a count"),
        ({"FRAMES": "many"}, "not a number"),
        ({"SCALE.CHAN_1": None}, "lacks SCALE.CHAN_1"),
        ({"SCALE.CHAN_1": "1e308"}, "not a finite"),
        ({"FILE_TYPE": "HISTOGRAM"}, "TIME_HISTORY"),
        ({"FORMAT": "ASCII"}, "BINARY"),
    ],
)
def test_a_false_header_is_refused(refusal_of, changes, words):
    assert words in refusal_of(rpc3(**changes), 1).message


def test_damage_anywhere_gives_values_or_a_problem(history_of):
    rng, read = random.Random(3), 0
    for _ in range(300):
        data = bytearray(rpc3(HALF_FRAMES=rng.choice("01")))
        for _ in range(2):
            data[128 * rng.randrange(20) + rng.choice([0, 32, 33])] = rng.choice(b"0129-.e \0\xff")
        with contextlib.suppress(Problem):
            values, reading = history_of(bytes(data[: rng.choice([None, None, rng.randrange(len(data))])]), 1)
            assert len(values) == reading.rows > 0
            read += 1
    assert 50 < read < 300


def test_samples_says_where_the_padding_starts(history_of, refusal_of):
    padded = ([100, 120, 110, 130, 0, 0], [1, 2, 3, 4, 0, 0])
    values, reading = history_of(rpc3(padded, SAMPLES=4), 1)
    assert (values, reading.warnings) == ([50, 60, 55, 65], ())
    assert "SAMPLES promises 7" in refusal_of(rpc3(SAMPLES=7), 1).message
    assert "goes on" in history_of(rpc3(SAMPLES=3), 1)[1].warnings[0]
    assert "goes on" in history_of(rpc3(([5] * 6, SECOND), SAMPLES=3), 2)[1].warnings[0]
    assert "may only fill" in history_of(rpc3(padded, PTS_PER_FRAME=6, FRAMES=1), 1)[1].warnings[0]


def test_samples_beyond_the_frames_are_warned_of(history_of):
    assert "more samples" in history_of(rpc3((FIRST * 3, SECOND * 3)), 1)[1].warnings[0]
