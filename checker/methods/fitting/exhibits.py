"""Plots and tables of a fit."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from checker.methods.fitting.curves import BAND_CONFIDENCE, LEAST_PLASTIC_STRAIN, Fit, StrainFits
from checker.methods.fitting.specimens import Specimens
from checker.numerics.regression import Floats
from checker.plugin import Axis, Column, Plot, Series, Table

_MOST_ROWS = 60
_BAND = "95 % confidence band"


def _series(label: str, style: str, x: Floats, y: Floats) -> list[Series]:
    fields = {"label": label, "style": style, "x": x.tolist(), "y": y.tolist()}
    return [Series.model_validate(fields)] if len(x) else []


def method_words(fit: Fit) -> str:
    runouts, level = int(fit.runout.sum()), "log amplitude" if fit.form == "power_law" else "amplitude"
    if runouts:
        return f"Maximum likelihood of log life on {level}; failures: {fit.line.observed}, run-outs: {runouts}."
    direction = f"log life on {level}" if fit.base_depends else f"{level} on log life"
    return f"Least squares of {direction}; failures: {fit.line.observed}."


def stress_life_plot(fit: Fit, design_shift: float | None = None) -> Plot:
    """The plot of the tests and their curve.

    `design_shift` is how far the design curve lies below the median, in log10 N.
    """
    amplitudes = np.linspace(fit.amplitudes.min(), fit.amplitudes.max(), 20)
    lives, failed = fit.base_at(amplitudes), ~fit.runout
    series = _series(_BAND, "band", *fit.band()) + _series("Median curve", "line", lives, amplitudes)
    if design_shift is not None:
        series += _series("Design curve", "guide", lives / 10**design_shift, amplitudes)
    series += _series("Failures", "points", fit.bases[failed], fit.amplitudes[failed])
    series += _series("Run-outs", "open_points", fit.bases[fit.runout], fit.amplitudes[fit.runout])
    return Plot(
        title="Fitted S-N curve",
        caption=f"{method_words(fit)} The band holds the median curve, not the single tests.",
        x=Axis(label="Cycles to failure N_f", log=True),
        y=Axis(label="Stress amplitude σ_a", unit="Pa", log=fit.form == "power_law"),
        series=tuple(series),
    )


def strain_life_plots(tests: Specimens, fits: StrainFits) -> tuple[Plot, Plot]:
    reversals, failed, modulus = 2 * tests.cycles, ~tests.runout, fits.modulus
    span = np.geomspace(reversals.min(), reversals.max(), 40)
    elastic, plastic = fits.elastic.amplitude_at(span) / modulus, fits.plastic.amplitude_at(span)
    total = tests.stress / modulus + fits.plastic_strain
    band_reversals, band_stress = fits.elastic.band()
    life = Plot(
        title="Fitted strain-life curve",
        caption=f"{method_words(fits.elastic)} Plastic strains under {LEAST_PLASTIC_STRAIN} are left out.",
        x=Axis(label="Reversals to failure 2N", log=True),
        y=Axis(label="Strain amplitude ε_a", log=True),
        series=(
            *_series(f"{_BAND}s", "band", band_reversals, band_stress / modulus),
            *_series("", "band", *fits.plastic.band()),
            *_series("Total", "line", span, elastic + plastic),
            *_series("Elastic line", "guide", span, elastic),
            *_series("Plastic line", "guide", span, plastic),
            *_series("Failures", "points", reversals[failed], total[failed]),
            *_series("Run-outs", "open_points", reversals[~failed], total[~failed]),
        ),
    )
    strains = np.geomspace(1e-9, max(fits.plastic_strain), 120)
    stresses = fits.cyclic.amplitude_at(strains)
    cyclic = Plot(
        title="Fitted cyclic stress-strain curve",
        caption="Least squares of log stress on log plastic strain.",
        x=Axis(label="Strain amplitude ε_a"),
        y=Axis(label="Stress amplitude σ_a", unit="Pa"),
        series=(
            *_series("Cyclic curve", "line", np.append(0, stresses / modulus + strains), np.append(0, stresses)),
            *_series("Tests", "points", total[fits.used], tests.stress[fits.used]),
            *_series("Left out", "open_points", total[~fits.used], tests.stress[~fits.used]),
        ),
    )
    return life, cyclic


def specimen_table(tests: Specimens, plastic_strain: Floats | None = None) -> Table:
    columns = [Column(label="Row"), Column(label="Stress amplitude", symbol="σ_a", unit="Pa")]
    cells = [list(tests.lines), tests.stress.tolist()]
    if plastic_strain is not None:
        columns.append(Column(label="Plastic strain amplitude", symbol="ε_pa"))
        cells.append(plastic_strain.tolist())
    columns += [Column(label="Cycles", symbol="N"), Column(label="Outcome")]
    cells += [tests.cycles.tolist(), ["run-out" if runout else "failure" for runout in tests.runout]]
    cut = [f"The first {_MOST_ROWS} of {len(tests.lines)} tests."] if len(tests.lines) > _MOST_ROWS else []
    return Table(
        title=f"Tests in {tests.reading.file}",
        caption=" ".join([*cut, *(f"{label}: {text}." for label, text in tests.reading.form)]),
        columns=tuple(columns),
        rows=tuple(zip(*cells, strict=True))[:_MOST_ROWS],
    )


class Regression(NamedTuple):
    """y = intercept + slope·x as ASTM E739 reports it, with stresses in MPa. The intervals are at 95 % confidence."""

    y: str
    x: str
    intercept: float
    intercept_interval: tuple[float, float]
    slope: float
    slope_interval: tuple[float, float]
    deviation: float
    observed: int


def regression(name: str, fit: Fit) -> Regression:
    is_stress = name != "Plastic line"
    base = {"S-N curve": "log N", "Cyclic curve": "log ε_pa"}.get(name, "log 2N")
    level = "log ε_pa" if not is_stress else "log σ_a" if fit.form == "power_law" else "σ_a"
    line = fit.in_units_of(1e6 if is_stress else 1.0)
    intercepts, slopes = line.intervals(BAND_CONFIDENCE)
    y, x = (base, level) if fit.base_depends else (level, base)
    return Regression(y, x, line.intercept, intercepts, line.slope, slopes, line.deviation, line.observed)


def regression_table(fits: Mapping[str, Fit]) -> Table:
    rows: list[tuple[str | float | None, ...]] = []
    for name, fit in fits.items():
        line = regression(name, fit)
        rows.append((name, f"{line.y} on {line.x}", "intercept", line.intercept, *line.intercept_interval, None))
        rows.append(("", "", "slope", line.slope, *line.slope_interval, line.deviation))
    labels = ("Fit", "Regression", "Constant", "Value", "From", "To", "Standard deviation")
    approximate = " With run-outs they are approximate." * any(fit.runout.any() for fit in fits.values())
    return Table(
        title="Regression",
        caption=f"Stresses in MPa, logarithms to base 10; intervals at 95 % confidence, as in ASTM E739.{approximate}",
        columns=tuple(Column(label=label) for label in labels),
        rows=tuple(rows),
    )
