"""Closing a waist at a time against the plain stack algorithm: the same cycles, in the same order."""

from itertools import product

import numpy as np
import pytest

from checker.numerics.rainflow import Counter, count_cycles, count_rows, stack, turning_points, waists
from checker.numerics.rainflow.turning import Points

KINDS = ("ties", "walk", "waist", "ring-downs", "swells", "sweep", "beats", "drift", "steps", "nested")


def signal_of(kind, size, random):
    """Whole numbers, from so few levels that most tie to so many that few do, with or without noise."""
    steps = np.arange(size)
    turns = (-1.0) ** steps
    period = random.integers(3, size // 2 + 4)
    strengths = random.uniform(0.3, 1, size)[steps // period]
    knots = np.linspace(0, size, random.integers(2, 30))
    values = {
        "ties": lambda: random.uniform(-1, 1, size),
        "walk": lambda: random.normal(size=size).cumsum() / 10,
        "waist": lambda: turns * np.abs(steps / size - random.random()),
        "ring-downs": lambda: turns * strengths * np.exp(-3 * (steps % period) / period),
        "swells": lambda: turns * strengths * (steps % period) / period,
        "sweep": lambda: turns / np.hypot(1, 9 * np.sin(steps / period)),
        "beats": lambda: np.sin(steps * 0.9) + np.sin(steps * (0.9 + 3 / period)),
        "drift": lambda: turns * np.abs(np.sin(steps / period)) + np.interp(steps, knots, random.random(len(knots))),
        "steps": lambda: turns * strengths,
        "nested": lambda: turns * sum(np.abs(np.sin(steps / 4.0**power)) for power in range(1, 6)),
    }[kind]()
    return np.round(values * random.choice([3, 20, 1000, 10**6])) + random.integers(0, random.choice([1, 2, 5]), size)


def turning_values(signal):
    return signal[turning_points(signal)]


def by_plain_stack(values):
    pairs, left = [], []
    for place in range(len(values)):
        left.append(place)
        while len(left) >= 4:
            a, b, c, d = (values[each] for each in left[-4:])
            if not (a < c < b <= d or a > c > b >= d):
                break
            pairs.append((left[-3], left[-2]))
            del left[-3:-1]
    return pairs, left


def assert_as_plain_stack(values):
    pairs = []
    left = stack.close_by_stack(
        Points(values.copy(), np.arange(len(values))),
        lambda first, second: pairs.extend(zip(first.positions.tolist(), second.positions.tolist(), strict=True)),
    )
    assert (pairs, left.positions.tolist()) == by_plain_stack(values.tolist())
    assert np.array_equal(left.values, values[left.positions], equal_nan=True)


@pytest.fixture
def always_by_waists(monkeypatch):
    monkeypatch.setattr(stack, "_FEWEST_FOR_WAISTS", 0)


@pytest.mark.usefixtures("always_by_waists")
def test_every_short_row_of_three_heights():
    for heights in product((1.0, 2.0, 3.0), repeat=7):
        assert_as_plain_stack(heights * (-1.0) ** np.arange(7))


@pytest.mark.usefixtures("always_by_waists")
@pytest.mark.parametrize("block", [7, 100, 10_000])
@pytest.mark.parametrize("kind", KINDS)
def test_one_signal(kind, block, monkeypatch):
    monkeypatch.setattr(stack, "_POINTS_AT_A_TIME", block)
    random = np.random.default_rng([KINDS.index(kind), block])
    for size in random.integers(1, min(30 * block, 3000), 25):
        assert_as_plain_stack(turning_values(signal_of(kind, size, random)))


@pytest.mark.usefixtures("always_by_waists")
@pytest.mark.parametrize("block", [1, 7, 100, 10_000])
def test_no_cycle_crosses_a_gap_between_signals(block, monkeypatch):
    monkeypatch.setattr(stack, "_POINTS_AT_A_TIME", block)
    random = np.random.default_rng(block)
    rows = [turning_values(signal_of(kind, size, random)) for size in (1, 2, 5, 40, 301) for kind in KINDS]
    assert_as_plain_stack(np.concatenate([np.r_[rows[row], np.nan, np.nan] for row in random.permutation(len(rows))]))


@pytest.mark.parametrize("residue", ["repeat", "half"])
@pytest.mark.parametrize("kind", KINDS)
def test_long_counts_are_those_of_the_loop(kind, residue, monkeypatch):
    random = np.random.default_rng(KINDS.index(kind))
    signal = signal_of(kind, 200_000, random)
    counter = Counter(residue=residue, positions=True)
    for block in np.split(signal, np.sort(random.integers(0, len(signal), 9))):
        counter.feed(block)
    by_waists = counter.cycles(), count_rows(signal.reshape(8, -1), residue)
    monkeypatch.setattr(stack, "_FEWEST_FOR_WAISTS", np.inf)
    by_loop = count_cycles(signal, residue, positions=True), count_rows(signal.reshape(8, -1), residue)
    for found, expected in zip(by_waists, by_loop, strict=True):
        for name, column in vars(found).items():
            assert np.array_equal(column, getattr(expected, name)), name


@pytest.mark.parametrize("kind", KINDS)
def test_rounds_are_few(kind, monkeypatch):
    rounds = []
    one_round = waists._one_round
    monkeypatch.setattr(waists, "_one_round", lambda *given: rounds.append(1) or one_round(*given))
    random = np.random.default_rng(KINDS.index(kind))
    for _ in range(10):
        rounds.clear()
        waists.close_by_waists(turning_values(signal_of(kind, 2**14, random)))
        assert len(rounds) <= 2 * 14


def test_a_block_takes_up_only_as_much_of_the_stack_as_it_reaches(monkeypatch):
    looked_at = []
    close = stack.close_by_waists
    monkeypatch.setattr(stack, "close_by_waists", lambda values: looked_at.append(len(values)) or close(values))
    monkeypatch.setattr(stack, "_POINTS_AT_A_TIME", 500)
    steps = np.arange(40_000)
    assert_as_plain_stack((np.abs(steps - 10_000) + 1.0) * (-1.0) ** steps)
    assert sum(looked_at) < 2 * len(steps)
