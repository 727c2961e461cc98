"""What a loading states must reach the result: that a table has no order, the signs of its steps, its biaxiality."""

import pytest

SWT = "method = strain_life; mean_stress = swt; require life >= 1"
NOTCHED = "kf = 2.5; kf_torsion = 2"


def unlisted(record):
    return [each.message for each in record.diagnostics if each.code == "unlisted-cycle"]


def test_a_matrix_beside_a_steady_load_case_has_no_order(one, tmp_path):
    for name, stress in {"unit": -750, "steady": 400}.items():
        (tmp_path / f"{name}.csv").write_text(f"node,sxx,syy,szz,sxy,syz,sxz\n1,{stress},0,0,0,0,0\n2,1,0,0,0,0,0\n")
    (tmp_path / "m.csv").write_text("Range\\Mean,-0.4,0.1,0.6\n0.5,300,200,100\n1,10,20,5\n2,1,0,1\n")
    unit, steady = (f'nodal("{(tmp_path / name).as_posix()}.csv", unit = MPa)' for name in ("unit", "steady"))
    loading = f'stress = {unit} * matrix("{(tmp_path / "m.csv").as_posix()}") + {steady}'
    record = one(loading, SWT + "; reduction = critical_plane", detail="all")
    # From a separate script, with each loop on the rising branch of the largest. As listed, the life is 2566.
    assert record.checks[0].value("life") == pytest.approx(2273.76, rel=1e-4)


@pytest.mark.parametrize("mean", ["hydrostatic", "von_mises", "max_principal"])
@pytest.mark.parametrize(("channel", "beside"), [("stress", "; shear = 1 MPa"), ("shear", "")])
def test_the_step_between_blocks_of_opposite_sign_is_seen(one, mean, channel, beside):
    blocks = "blocks(cycle(min = -300 MPa, max = 0 MPa, count = 1), cycle(min = 0 MPa, max = 240 MPa, count = 1))"
    record = one(f"{channel} = {blocks}{beside}", f"{SWT}; effective_mean = {mean}", NOTCHED)
    assert "1.8 times" in unlisted(record)[0]  # (300 + 240) / 300


def test_a_step_that_is_listed_is_not_warned_of(one):
    blocks = "blocks(cycle(min = -300 MPa, max = 240 MPa, count = 1), cycle(min = 0 MPa, max = 240 MPa, count = 9))"
    assert not unlisted(one(f"stress = {blocks}; shear = 1 MPa", SWT + "; effective_mean = von_mises", NOTCHED))


@pytest.mark.parametrize(
    ("loading", "verdict"),
    [
        ("stress = cycle(amplitude = 500 MPa); biaxiality = -1", "error"),
        ("stress = cycle(amplitude = 500 MPa); biaxiality = 0.5", "pass"),
        ("stress = cycle(amplitude = 500 MPa); biaxiality = -1; biaxial_rule = marloff", "pass"),
        ("stress_yy = cycle(amplitude = 500 MPa); biaxiality = -1", "error"),
        ("stress_zz = cycle(amplitude = 500 MPa); biaxiality = -1", "error"),
        ("stress_xx = cycle(amplitude = 90 MPa); stress_yy = -cycle(amplitude = 90 MPa); biaxiality = -1", "pass"),
        ("shear = cycle(amplitude = 200 MPa); biaxiality = -1", "pass"),
    ],
)
def test_stress_life_does_not_drop_a_second_stress_of_the_other_sign(one, loading, verdict):
    assert one(loading).verdict == verdict


@pytest.mark.parametrize("method", ["crossland", "dang_van", "findley", "matake"])
@pytest.mark.parametrize("ratio", [-1, 0, 1])
def test_a_multiaxial_criterion_does_not_drop_a_second_stress(one, method, ratio):
    # Crossland's utilisation is 500/550 for one stress, 500/330 with its opposite, and 1.02 with its like.
    loading = f"stress = cycle(amplitude = 500 MPa); biaxiality = {ratio}"
    limits = "fatigue_limit = 550 MPa; torsion_limit = 330 MPa"
    record = one(loading, f"method = {method}; require utilisation <= 1", limits)
    assert record.verdict == ("error" if ratio else "pass")
    assert any(each.code == "dropped-input" for each in record.diagnostics) == bool(ratio)


@pytest.mark.parametrize(
    ("mean", "rule", "verdict"),
    [
        (400, "morrow", "error"),  # The second stress doubles the mean: 3813 cycles, not 135,600.
        (-400, "morrow", "pass"),
        (400, "none", "pass"),
        (400, "morrow; effective_mean = von_mises", "pass"),
    ],
)
def test_stress_life_does_not_drop_the_mean_of_a_second_stress(one, mean, rule, verdict):
    loading = f"stress = cycle(amplitude = 400 MPa, mean = {mean} MPa); biaxiality = 1"
    assert one(loading, f"mean_stress = {rule}; require life >= 20_000").verdict == verdict
