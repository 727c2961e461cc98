"""Strain-life follows a path on each plane, so the search for the critical one must not be repeated."""

from checker.numerics import tensors


def test_the_peak_stress_and_its_sample_need_no_new_search(one, monkeypatch):
    searches, search = [], tensors.worst_planes
    monkeypatch.setattr(tensors, "worst_planes", lambda *given: searches.append(given) or search(*given))
    load = (
        "stress_xx = history([0, 400, -300, 200, -100, 350], unit = MPa);"
        "stress_xy = history([100, -50, 120, -200, 30, 0], unit = MPa)"
    )
    record = one(load, "method = strain_life; mean_stress = swt; reduction = critical_plane; require life >= 1")
    assert record.verdict == "pass"
    assert len(searches) == 1
