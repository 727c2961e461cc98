"""Seeded random loadings, changed in ways that must not change the result."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

STEEL = """family = steel; ultimate = 1100 MPa; yield = 950 MPa; modulus = 200 GPa; torsion_limit = 200 MPa
    strength_coefficient = 1500 MPa; strength_exponent = -0.1; ductility_coefficient = 0.5; ductility_exponent = -0.6
    cyclic_coefficient = 1650 MPa; cyclic_exponent = 0.16; fatigue_limit = 300 MPa"""
COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
CRITERIA = ("crossland", "sines", "dang_van", "findley", "matake")
METHODS = ("stress_life", "strain_life", *CRITERIA)
seeds = pytest.mark.parametrize("seed", range(4))


@pytest.fixture
def result(one):
    """The life, or a criterion's utilisation. With `refusable`, None where the check is an error."""

    def result(method, loading, settings="", component="", refusable=False, **options):
        name, limit = ("utilisation", "<= 1") if method in CRITERIA else ("life", ">= 1")
        criterion = f"method = {method}; mean_stress = swt; miner = elementary; {settings}; require {name} {limit}"
        record = one(loading, criterion, component, STEEL, **options)
        if refusable and record.verdict == "error":
            assert record.diagnostics[0].code not in ("internal", "syntax")
            return None
        assert record.verdict != "error", record.diagnostics
        return record.checks[0].value(name)

    return result


def cycle(amplitude, mean=0.0):
    """A negative amplitude moves against the others."""
    return f"cycle(amplitude = 1 MPa) * {amplitude:.12g} + {mean:.12g} MPa"


def tensor_loading(amplitudes, means):
    return "; ".join(f"stress_{name} = {cycle(a, m)}" for name, a, m in zip(COMPONENTS, amplitudes, means, strict=True))


def turned(tensor, rotation):
    matrix = rotation @ tensor[[0, 3, 5, 3, 1, 4, 5, 4, 2]].reshape(3, 3) @ rotation.T
    return matrix.ravel()[[0, 4, 8, 1, 5, 2]]


@seeds
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("extra", ["shear", "stress_yy", "stress_xz", "stress_xx"])
def test_a_vanishing_extra_load_changes_nothing(result, method, extra, seed):
    random = np.random.default_rng(seed)
    loading = f"stress = {cycle(random.uniform(330, 450), random.uniform(0, 150))}"
    tiny = cycle(1e-6) if seed % 2 else "1e-6 MPa"
    assert result(method, f"{loading}; {extra} = {tiny}") == pytest.approx(result(method, loading), rel=1e-3)


@seeds
@pytest.mark.parametrize("method", METHODS)
def test_a_rotated_or_mirrored_load_gives_the_same_result(result, method, seed):
    random = np.random.default_rng(seed)
    amplitudes, means = random.uniform(-200, 200, 6), random.uniform(0, 80, 6)
    rotation = Rotation.random(random_state=seed).as_matrix() * (-1) ** np.array([seed, 0, 0])
    moved = tensor_loading(turned(amplitudes, rotation), turned(means, rotation))
    assert result(method, moved) == pytest.approx(result(method, tensor_loading(amplitudes, means)), rel=2e-3)


@seeds
@pytest.mark.parametrize("method", METHODS)
def test_the_signs_of_a_moment_and_a_torque_do_not_matter(result, method, seed):
    sizes = np.random.default_rng(seed).uniform(100, 300, 4)
    shaft = "section = round; diameter = 22 mm; rotating = false"
    found = [
        result(
            method,
            f"force = 20 kN; moment = {bending} * cycle(amplitude = {sizes[0]} N*m, mean = {sizes[1]} N*m)\n"
            f"torque = {twist} * cycle(amplitude = {sizes[2]} N*m, mean = {sizes[3]} N*m)",
            component=shaft,
        )
        for bending, twist in ((1, 1), (-1, 1), (1, -1))
    ]
    assert found == pytest.approx([found[0]] * 3, rel=1e-3)


@seeds
@pytest.mark.parametrize("reduction", ["abs_max_principal", "signed_von_mises", "critical_plane"])
def test_the_sign_of_a_pulsating_shear_does_not_matter(result, reduction, seed):
    top = np.random.default_rng(seed).uniform(350, 500)
    lives = [
        result("stress_life", f"stress_xy = history([0, {sign * top}], unit = MPa)", f"reduction = {reduction}")
        for sign in (1, -1)
    ]
    assert lives[0] == pytest.approx(lives[1], rel=1e-3)


@seeds
@pytest.mark.parametrize("method", METHODS)
def test_every_form_of_one_loading_agrees_or_is_refused(result, method, seed):
    random = np.random.default_rng(seed)
    low, high = random.uniform(-300, -100), random.uniform(450, 600)
    ends = f"min = {low} MPa, max = {high} MPa"
    files = {
        "node.csv": "node,sxx,syy,szz,sxy,syz,sxz\n1,1,0,0,0,0,0\n",
        "spectrum.csv": f"Amplitude [MPa],Mean [MPa],Count\n{(high - low) / 2},{(high + low) / 2},1\n",
    }
    forms = [
        f"blocks(cycle({ends}, count = 1))",
        f"history([{high}, {low}], unit = MPa)",
        'spectrum("spectrum.csv")',
        f'nodal("node.csv", unit = MPa) * cycle(min = {low}, max = {high})',
        f'nodal("node.csv", unit = MPa) * history([{high}, {low}])',
    ]
    # FE results are local stresses, as `stress_xx` is.
    channels = ["stress" if "nodal" in form else "stress_xx" for form in forms]
    plain = result(method, f"stress_xx = cycle({ends})")
    found = [
        result(method, f"{channel} = {form}", "reduction = abs_max_principal", refusable=True, files=files)
        for channel, form in zip(channels, forms, strict=True)
    ]
    assert sum(value is not None for value in found) >= 3
    assert [value or plain for value in found] == pytest.approx([plain] * len(forms), rel=1e-3)


NOTCHES = {
    "shoulder": ("section = round; diameter = 40 mm; large_diameter", ("axial", "bending", "torsion")),
    "groove": ("section = round; diameter = 40 mm; large_diameter", ("axial", "bending", "torsion")),
    "fillets": ("section = rectangle; thickness = 5 mm; width = 40 mm; large_width", ("axial", "bending")),
    "u_notches": ("section = rectangle; thickness = 5 mm; width = 40 mm; large_width", ("axial", "bending")),
}


@pytest.mark.parametrize("large", [42, 48, 60, 80])
@pytest.mark.parametrize("notch", NOTCHES)
def test_the_two_branches_of_a_fit_meet(one, notch, large):
    part, kinds = NOTCHES[notch]
    names, radius = [f"kt_{kind}" for kind in kinds], (large - 40) / 4
    criterion = f"method = static; require {names[0]} <= 9; show {', '.join(names)}"
    sides = []
    for share in (0.9999, 1.0001):
        component = (
            f"{part} = {large} mm; bending_plane = in_plane; notch = {notch}; notch_radius = {share * radius} mm"
        )
        check = one("stress = 1 MPa", criterion, component).checks[0]
        sides.append([check.value(name) for name in names])
    # The published fits differ by some per cent there. A sharper notch is never the milder one.
    assert sides[0] == pytest.approx(sides[1], rel=0.06)
    assert all(sharp >= blunt * (1 - 1e-9) for sharp, blunt in zip(*sides, strict=True))


@pytest.mark.parametrize(
    ("rules", "name", "field", "at"),
    [
        *((rules, "size_factor", "diameter = {} mm", 51) for rules in ("shigley_10", "shigley_11")),
        ("bannantine", "size_factor", "diameter = {} mm", 8),
        *((rules, "strength_fraction", "ultimate = {} kpsi", 70) for rules in ("shigley_10", "shigley_11")),
        ("shigley_11", "fatigue_limit", "ultimate = {} MPa", 1399.9),
        ("juvinall", "temperature_factor", "temperature = {} degF", 840),
        ("basic", "peterson_length", "ultimate = {} MPa", 550),
    ],
)
def test_a_books_fit_is_continuous(one, rules, name, field, at):
    values = []
    for share in (1 - 1e-5, 1 + 1e-5):
        fields = {"ultimate": "700 MPa", "diameter": "20 mm"} | dict([field.format(share * at).split(" = ")])
        part = "section = round; rotating = true; surface = ground; " + "; ".join(map(" = ".join, fields.items()))
        criterion = f"rules = {rules}; ignore surface; require safety_yield >= 1; show {name}"
        values.append(one("moment = 1 N*m", criterion, part, "family = steel; yield = 300 MPa").checks[0].value(name))
    # The sources' own pieces meet only roughly.
    assert values[0] == pytest.approx(values[1], rel=0.1 if name == "peterson_length" else 0.03)
