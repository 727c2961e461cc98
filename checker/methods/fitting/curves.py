"""Curves fitted to specimens, and the reasons for which a fit is refused or doubted."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from checker.methods.fitting.specimens import Specimens
from checker.numerics.regression import FittedLine, Floats, censored_likelihood, lack_of_fit, least_squares
from checker.plugin import Problem

Form = Literal["power_law", "log_linear"]
BAND_CONFIDENCE = 0.95
LEAST_PLASTIC_STRAIN = 0.0005
"""A smaller plastic strain is the difference of two nearly equal measurements, and mostly noise."""

_LEAST_FAILURES = 3
_ONE_LEVEL = 1.01


class Fit(NamedTuple):
    """An amplitude against a base quantity, which is a life or a plastic strain.

    The curve is level = `intercept` + `slope`·log10(base), where the level is log10(amplitude) for a power law, and
    the amplitude itself if log-linear. `line` is the regression as it was run: of log10(base) on the level where
    `base_depends`, and otherwise the other way round.
    """

    form: Form
    base_depends: bool
    line: FittedLine
    amplitudes: Floats
    bases: Floats
    runout: NDArray[np.bool_]

    @property
    def slope(self) -> float:
        return 1 / self.line.slope if self.base_depends else self.line.slope

    @property
    def intercept(self) -> float:
        return -self.line.intercept / self.line.slope if self.base_depends else self.line.intercept

    @property
    def coefficient(self) -> float:
        """The amplitude where the base is 1."""
        return float(self.amplitude_at(np.ones(1))[0])

    @property
    def scatter(self) -> float:
        """The standard deviation of log10(base) about the curve."""
        return self.line.deviation if self.base_depends else self.line.deviation / abs(self.slope)

    def amplitude_at(self, bases: Floats) -> Floats:
        return self._amplitude(self.intercept + self.slope * np.log10(bases))

    def base_at(self, amplitudes: Floats) -> Floats:
        return 10 ** ((_level(amplitudes, self.form) - self.intercept) / self.slope)

    def in_units_of(self, unit: float) -> FittedLine:
        """The regression as it would have come out with the amplitudes in this unit."""
        return _regression(
            _level(self.amplitudes / unit, self.form), np.log10(self.bases), self.runout, self.base_depends
        )

    def band(self) -> tuple[Floats, Floats]:
        """The outline of the confidence band over the tested range, as bases and amplitudes."""
        tested = _level(self.amplitudes, self.form) if self.base_depends else np.log10(self.bases)
        x = np.linspace(tested.min(), tested.max(), 40)
        y, width = self.line.at(x), self.line.band(x, BAND_CONFIDENCE)
        x, y = np.concatenate([x, x[::-1]]), np.concatenate([y - width, (y + width)[::-1]])
        level, log_base = (x, y) if self.base_depends else (y, x)
        return 10 ** np.clip(log_base, -30, 30), self._amplitude(level)

    def _amplitude(self, level: Floats) -> Floats:
        return 10 ** np.clip(level, -300, 300) if self.form == "power_law" else level


class StrainFits(NamedTuple):
    """The three lines that are fitted to strain tests.

    `elastic` and `plastic` are over reversals. Only the `used` tests are in `plastic` and `cyclic`.
    """

    elastic: Fit
    plastic: Fit
    cyclic: Fit
    modulus: float
    plastic_strain: Floats
    used: NDArray[np.bool_]

    @property
    def lines(self) -> dict[str, Fit]:
        return {"Elastic line": self.elastic, "Plastic line": self.plastic, "Cyclic curve": self.cyclic}


def _level(amplitudes: Floats, form: Form) -> Floats:
    return np.log10(amplitudes) if form == "power_law" else amplitudes


def _regression(level: Floats, log_base: Floats, runout: NDArray[np.bool_], base_depends: bool) -> FittedLine:
    if not base_depends:
        return least_squares(log_base, level)
    return censored_likelihood(level, log_base, runout) if runout.any() else least_squares(level, log_base)


def fit_stress_life(tests: Specimens, form: Form, life_on_stress: bool) -> Fit:
    if tests.ratios is not None and not np.ptp(np.clip(tests.ratios, -1e3, 1e3)) <= 0.1:
        ratios = f"{tests.ratios.min():.2g} to {tests.ratios.max():.2g}"
        message = f"{tests.reading.file} mixes stress ratios from {ratios}, and one curve holds for one ratio"
        raise Problem("mixed-ratios", message, fix="put the tests of each ratio in a table of their own")
    return _fit_life(tests.reading.file, "stress", tests.stress, tests.cycles, tests.runout, form, life_on_stress)


def fit_strain_life(tests: Specimens, modulus: float | None, life_on_stress: bool) -> StrainFits:
    """Fits the strain-life and cyclic constants. Without a `modulus`, it is taken from the tests' elastic strains."""
    file, reversals = tests.reading.file, 2 * tests.cycles
    modulus, plastic_strain = _modulus_and_plastic_strain(tests, modulus)
    used = plastic_strain >= LEAST_PLASTIC_STRAIN * (1 - 1e-9)
    elastic = _fit_life(file, "stress", tests.stress, reversals, tests.runout, "power_law", life_on_stress)
    if (count := int(np.sum(used & ~tests.runout))) < _LEAST_FAILURES:
        message = f"{file}: too few failures have a plastic strain of {LEAST_PLASTIC_STRAIN} or more: {count}"
        raise Problem("too-few-failures", f"{message}, where the plastic line needs {_LEAST_FAILURES}")
    strains, stresses, runout = plastic_strain[used], tests.stress[used], tests.runout[used]
    plastic = _fit_life(file, "plastic strain", strains, reversals[used], runout, "power_law", life_on_stress)
    line = least_squares(np.log10(strains), np.log10(stresses))
    if not 1e-3 < line.slope < 1:
        message = f"{file}: the tests give a cyclic exponent of {line.slope:.3g}, which must lie between 0 and 1"
        raise Problem("bad-cyclic-curve", message, fix="check that stress rises with plastic strain")
    cyclic = Fit("power_law", False, line, stresses, strains, np.zeros(len(strains), dtype=bool))
    return StrainFits(elastic, plastic, cyclic, modulus, plastic_strain, used)


def _modulus_and_plastic_strain(tests: Specimens, modulus: float | None) -> tuple[float, Floats]:
    file, total, plastic = tests.reading.file, tests.strain, tests.plastic_strain
    if total is not None and plastic is not None:
        measured = float(np.median((total - plastic) / tests.stress))
        if measured <= 0 or (modulus and not 0.7 < measured * modulus < 1.4):
            message = f"{file}: total less plastic strain is far from stress over `modulus`"
            raise Problem("implausible-strain", message, fix="check the modulus, and the units in the strain headings")
        return modulus or 1 / measured, plastic
    if modulus is None:
        message = f"{file} does not hold both total and plastic strain, so the fit needs `modulus`"
        raise Problem("missing-input", message, fix="give the modulus of elasticity")
    if total is None:
        assert plastic is not None
        return modulus, plastic
    if np.any(total < 0.7 * tests.stress / modulus):
        message = f"{file}: a total strain is well under stress over `modulus`"
        raise Problem("implausible-strain", message, fix="check the modulus, and the units in the headings")
    return modulus, total - tests.stress / modulus


def _fit_life(
    file: str, what: str, amplitudes: Floats, lives: Floats, runout: NDArray[np.bool_], form: Form, life_depends: bool
) -> Fit:
    failed = amplitudes[~runout]
    if len(failed) < _LEAST_FAILURES:
        message = f"{file}: too few failures to fit a curve: {len(failed)}, where a line and its scatter need"
        raise Problem("too-few-failures", f"{message} {_LEAST_FAILURES}")
    if failed.max() < _ONE_LEVEL * failed.min():
        message = f"{file}: every failure is at one {what} level, which gives no slope"
        raise Problem("one-level", message, fix="add tests that fail at another level")
    if runout.any() and not life_depends:
        message = f"{file} has run-outs, which are bounds on life, so `regression = stress_on_life` cannot use them"
        raise Problem("runouts-need-life", message, fix="use `regression = life_on_stress`")
    level, log_life = _level(amplitudes, form), np.log10(lives)
    line = least_squares(level[~runout], log_life[~runout])
    if line.slope < 0 and runout.any():
        try:
            line = censored_likelihood(level, log_life, runout)
        except (ArithmeticError, np.linalg.LinAlgError):
            raise Problem("no-fit", f"{file}: no line is the most likely one for these failures and run-outs") from None
    # A line along which life changes by a hundredth of a decade over all levels is as good as vertical.
    if line.slope * np.ptp(level) > -0.01:
        message = f"{file}: the fitted curve is rising or upright: life does not fall as {what} rises"
        raise Problem("rising-curve", message, fix="check the columns, or test at levels further apart")
    return Fit(form, life_depends, line if life_depends else least_squares(log_life, level), amplitudes, lives, runout)


def doubts(file: str, fit: Fit, what: str = "curve") -> list[Problem]:
    """Warnings about a fit of life."""
    found = []
    if fit.line.intervals(BAND_CONFIDENCE)[1][1] >= 0:
        message = f"{file}: the tests scatter too widely to show, at 95 % confidence, that the {what} falls"
        found.append(Problem("weak-fit", message, fix="add tests at levels further apart"))
    chance = None if fit.runout.any() else lack_of_fit(_level(fit.amplitudes, fit.form), np.log10(fit.bases))
    if chance is not None and chance < 1 - BAND_CONFIDENCE:
        message = f"{file}: repeated tests show that a straight {what} does not fit (F test, p = {chance:.2g})"
        found.append(Problem("lack-of-fit", message, fix="fit a narrower range of levels, or the other form"))
    longest = (fit.bases == fit.bases.max()) & ~fit.runout
    if longest.sum() > 1 and fit.bases.max() % 1e5 == 0:
        message = f"{file}: {longest.sum()} tests end at the same longest life, but are not marked as run-outs"
        found.append(Problem("unmarked-runouts", message, fix="give `runout_cycles`, or a column of outcomes"))
    return found
