"""Each node of a field must get what a check of that one point gets."""

import numpy as np
import pytest

from checker.methods.nodal import survey

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
FIRST = np.array([0, 1, -0.8, 0.6, -0.2, 0.9, -1, 0.3, 0.1])
SECOND = np.array([0.2, 0.9, -1, 0.1, -0.5, 1, -0.4, 0.7, 0])
SIGNALS = {
    "cycle": lambda s, unit: f"cycle(mean = {0.3 * s}{unit}, amplitude = {abs(s)}{unit})",
    "blocks": lambda s, unit: (
        f"blocks(cycle(mean = {0.2 * s}{unit}, amplitude = {abs(s)}{unit}, count = 3), "
        f"cycle(mean = {-0.4 * s}{unit}, amplitude = {abs(0.7 * s)}{unit}, count = 90))"
    ),
    "history": lambda s, unit: history(s * (FIRST + 0.2), unit),
}


def history(values, unit=""):
    return f"history([{', '.join(f'{value}{unit}' for value in values)}])"


def eigenvalues(tensor):
    return np.linalg.eigvalsh(tensor[[0, 3, 5, 3, 1, 4, 5, 4, 2]].reshape(3, 3))


def load_case(seed, size=520):
    """Mostly along x, so that no principal stresses tie."""
    tensors = np.random.default_rng(seed).normal(scale=0.05 * size, size=(4, 6))
    tensors[:, 0] = size * np.array([1, -0.95, 0.9, 0.3])
    return tensors.round(3)


def by_node(tensors):
    return dict(enumerate(tensors, 1))


@pytest.mark.parametrize("form", SIGNALS)
@pytest.mark.parametrize(
    "method",
    ["mean_stress = goodman", "mean_stress = swt; miner = haibach", "method = strain_life; mean_stress = morrow"],
)
def test_one_load_case(field, point, form, method):
    criterion = f"{method}; design_life = 1e4; require safety_load >= 1.2"
    tensors = load_case(1)
    record, found = field(
        f"$a * {SIGNALS[form](1.0, '')}", f"reduction = abs_max_principal; {criterion}", {"a": by_node(tensors)}
    )
    alone = [point(f"stress_xx = {SIGNALS[form](max(eigenvalues(t), key=abs), ' MPa')}", criterion) for t in tensors]
    for name in ("life", "damage", "safety_load"):
        np.testing.assert_allclose(found[name], [check.value(name) for check in alone], rtol=1e-6)
    check = record.checks[0]
    assert check.value("critical_node") == found["life"].argmin() + 1
    assert check.value("life") == pytest.approx(found["life"].min(), rel=1e-9)
    assert check.requirements[0].value == pytest.approx(found["safety_load"].min(), rel=1e-8)


@pytest.mark.parametrize(
    ("rules", "is_condensed"),
    [
        ("mean_stress = swt", True),
        ("mean_stress = fkm; miner = elementary", True),
        ("mean_stress = walker; compressive_credit = false", True),
        ("mean_stress = none; miner = original", False),
        ("mean_stress = none; require max_range <= 2 GPa", False),
        ("mean_stress = none; rules = own", False),
    ],
)
def test_one_cycle_stands_for_a_history_only_where_that_is_exact(field, point, monkeypatch, rules, is_condensed):
    own = 'ruleset own extends basic { rule cycle_damage: number { source = "Test"; value = amplitude / 1e6 MPa } }'
    criterion = f'{rules}; design_life = 1e4; require safety_load >= 1 }}\n{own}\nproject "Test" {{'
    signal, stresses = np.random.default_rng(4).uniform(-0.6, 1, 40).round(3), [700, -750, 500, -300, 0]
    made, condensed = [], survey.condensed
    monkeypatch.setattr(survey, "condensed", lambda *given: made.append(condensed(*given)) or made[-1])
    _, found = field(
        f"$a * {history(signal)}", f"reduction = signed_von_mises; {criterion}", {"a": by_node([s] for s in stresses)}
    )
    assert (made[0].worst_cycles is not None) == is_condensed
    alone = [point(f"stress = {history(s * signal, ' MPa')}", criterion) for s in stresses]
    for name in ("life", "safety_load"):
        np.testing.assert_allclose(found[name], [check.value(name) for check in alone], rtol=1e-8)


@pytest.mark.parametrize(
    "criterion",
    [
        "reduction = abs_max_principal; mean_stress = goodman; require life >= 1",
        "reduction = signed_von_mises; mean_stress = swt; require life >= 1",
        "reduction = critical_plane; mean_stress = swt; miner = elementary; require life >= 1",
        "reduction = abs_max_principal; method = strain_life; mean_stress = swt; require life >= 1",
        "method = static; require safety_yield >= 1",
        *(f"method = {name}; require utilisation <= 1" for name in ("crossland", "sines", "dang_van", "findley")),
    ],
)
def test_two_load_cases_with_histories(field, point, criterion):
    first, second = load_case(2, 350), load_case(3, 250)
    name = criterion.split()[-3]
    record, found = field(
        f"$a * {history(FIRST)} + {history(SECOND)} * $b",
        criterion,
        {"a": by_node(first), "b": dict(reversed(by_node(second).items()))},
    )
    expected = []
    for a, b in zip(first, second, strict=True):
        sums = np.outer(a, FIRST) + np.outer(b, SECOND)
        channels = (f"stress_{c} = {history(values, ' MPa')}" for c, values in zip(COMPONENTS, sums, strict=True))
        expected.append(point("; ".join(channels), criterion).value(name))
    np.testing.assert_allclose(found[name], expected, rtol=1e-4)
    worst = max(expected) if name == "utilisation" else min(expected)
    assert record.checks[0].requirements[0].value == pytest.approx(worst, rel=1e-4)


@pytest.mark.parametrize("phase", [0, 60])
@pytest.mark.parametrize("method", ["crossland", "sines", "dang_van", "findley", "matake"])
def test_multiaxial_criteria_under_bending_and_torsion(field, point, method, phase):
    criterion = f"method = {method}; design_life = infinite; require safety_load >= 1"
    levels = {1: (300, 100), 2: (100, 260), 3: (0, 0), 4: (-250, 50)}
    _, found = field(
        f"$a * cycle(mean = 0.25, amplitude = 1) + $b * cycle(amplitude = 1, phase = {phase} deg)",
        criterion,
        {"a": {n: [s] for n, (s, _) in levels.items()}, "b": {n: [0, 0, 0, t] for n, (_, t) in levels.items()}},
        loading="residual_stress = 40 MPa",
    )
    loadings = (
        f"stress_xx = {s} MPa * cycle(mean = 0.25, amplitude = 1); residual_stress = 40 MPa; "
        f"stress_xy = cycle(amplitude = {t} MPa, phase = {phase} deg)"
        for s, t in levels.values()
    )
    alone = [point(loading, criterion) for loading in loadings]
    for name in ("utilisation", "safety_load"):
        np.testing.assert_allclose(found[name], [check.value(name) for check in alone], rtol=1e-3)
