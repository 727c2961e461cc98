import pytest


@pytest.mark.parametrize("axes", ["xy", "xz", "zy"])
@pytest.mark.parametrize(("across", "warned"), [(-250, True), (-10, False), (250, False)])
def test_a_steady_shear_is_noticed_in_its_principal_axes(one, axes, across, warned):
    load = f"stress_{axes[0] * 2} = cycle(amplitude = 250 MPa, mean = 250 MPa); stress_{axes[1] * 2} = {across} MPa"
    record = one(load, "mean_stress = goodman; require life >= 1")
    assert any("a steady shear stress has no effect" in found.message for found in record.diagnostics) == warned
