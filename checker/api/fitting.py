"""Fits a table of tests by the same rules that a check would use."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from checker.engine.context import Context
from checker.engine.evaluator import Evaluator
from checker.engine.run import Run
from checker.engine.scope import Scope
from checker.engine.spec_run import evaluating
from checker.language.diagnostics import Problem
from checker.methods import library
from checker.methods.fitting import exhibits, procedures
from checker.methods.fitting.curves import Fit
from checker.methods.fitting.form import ResultsFile
from checker.methods.fitting.specimens import Specimens, has_strains
from checker.model.exhibits import Plot
from checker.readers import open_table
from checker.report.quantities import shown_unit
from checker.report.text import one_line

_CONSTANTS = {
    "power_law": ("curve_coefficient", "curve_exponent"),
    "log_linear": ("curve_intercept", "curve_slope"),
    "basquin": procedures.STRAIN_LIFE[:6],
}
_STRESSES = ("modulus", "strength_coefficient", "cyclic_coefficient", "curve_coefficient", *_CONSTANTS["log_linear"])


@dataclass(frozen=True)
class FittedMaterial:
    """The material constants fitted to a table of tests, with their statistics and plots.

    `fields` are those of the material block and `figures` the rest, in SI and named as in a spec.
    """

    curve: str
    fields: dict[str, float]
    figures: dict[str, float]
    tests: Specimens
    lines: dict[str, Fit]
    warnings: list[Problem]
    plots: list[Plot]

    def material(self, name: str, units: str = "si") -> str:
        """A block to paste into a spec, with the statistics as comments."""
        file = one_line(Path(self.tests.reading.file).name).replace("\\", "/").replace('"', "'")
        what = "Design curve fitted" if "survival" in self.figures else "Fitted"
        lines = [f'source = "{what} to {file}, SHA-256 {self.tests.reading.sha256[:12]}"', f"curve = {self.curve}"]
        lines += [f"{field} = {_written(field, value, units)}" for field, value in self.fields.items()]
        comments = [f"# {one_line(comment)}" for comment in self._comments(units)]
        return "\n".join([*comments, f"material {name} {{", *(f"  {line}" for line in lines), "}", ""])

    def _comments(self, units: str) -> list[str]:
        comments, figures, stress = list(self.tests.notes), self.figures, shown_unit("Pa", units)
        for name, fit in self.lines.items():
            line = exhibits.regression(name, fit)
            method = "Least squares." if name == "Cyclic curve" else exhibits.method_words(fit)
            comments += [
                f"{name}: {method}",
                f"  {line.y} = {line.intercept:.6g} {'-+'[line.slope >= 0]} {abs(line.slope):.6g} {line.x}"
                f" (stress in MPa), standard deviation {line.deviation:.4g}",
                "  95 % confidence intervals: intercept {:.5g} to {:.5g}, slope {:.5g} to {:.5g}".format(
                    *line.intercept_interval, *line.slope_interval
                ),
            ]
        low, high = stress.text(figures["lowest_tested"]), stress.text(figures["highest_tested"])
        comments.append(f"Tested from {low} to {high}. Pasted constants do not warn outside this range.")
        if "survival" in figures:
            survival, confidence = 100 * figures["survival"], 100 * figures["confidence"]
            comments.append(
                f"For {survival:g} % survival at {confidence:g} % confidence, the curve lies below the median by "
                f"{figures['design_shift']:.4g} in log N, from a tolerance factor of {figures['tolerance_factor']:.4g} "
                f"and a scatter of {figures['scatter']:.4g}."
            )
        elif "scatter" in figures:
            comments.append(f"The median curve, with a scatter of {figures['scatter']:.4g} in log N.")
        return comments

    def as_data(self, name: str, units: str = "si") -> dict[str, Any]:
        """Gives the fit as plain data, for JSON."""
        return {
            "format": 1,
            "file": self.tests.reading.file,
            "sha256": self.tests.reading.sha256,
            "curve": self.curve,
            **self.fields,
            **self.figures,
            "failures": int(np.sum(~self.tests.runout)),
            "runouts": int(np.sum(self.tests.runout)),
            "regressions": [_regression(line, fit) for line, fit in self.lines.items()],
            "warnings": [{"code": warning.code, "message": warning.message} for warning in self.warnings],
            "material": self.material(name, units),
        }


def _written(field: str, value: float, units: str) -> str:
    if field not in _STRESSES:
        return f"{value:.6g}"
    unit = shown_unit("Pa", units)
    return f"{unit.convert(value):.6g} {unit.spelling}"


def _regression(name: str, fit: Fit) -> dict[str, Any]:
    bases, amplitudes = fit.band()
    band = {"base": bases.tolist(), "amplitude": amplitudes.tolist()}
    return {"name": name, **exhibits.regression(name, fit)._asdict(), "band": band}


def fit(source: ResultsFile, curve: str | None = None, **fields: str | float) -> FittedMaterial:
    """Fits a curve to a table of tests.

    `fields` are a spec's `regression`, `survival`, `confidence` and `modulus`.

    Without a `curve`, a table that holds strains gives strain-life constants, and any other a power law.
    """
    of_strain = curve is None and has_strains(
        open_table(source.file.path, source.file.shown, source.options), source.layout
    )
    idle = fields.keys() & ({"survival", "confidence"} if of_strain else {"modulus"})
    if idle:
        fix = "choose an S-N curve with `--curve power_law`" if of_strain else "leave it out"
        raise Problem(
            "arguments", f"`{min(idle)}` has no part in a fit of {'strain' if of_strain else 'stress'}-life", fix=fix
        )
    with evaluating():
        context = Context(Scope(library().book("basic"), {}, Run(Path()), Evaluator())).trial(fields)
        if of_strain:
            fitted = _strain_life(context.trial({"strain_tests": source}))
        else:
            fitted = _stress_life(context.trial({"tests": source, "curve": curve or "power_law"}))
    if not all(map(math.isfinite, fitted.fields.values())):
        raise Problem("no-fit", f"{source.file.shown}: the fitted constants are out of all range")
    return fitted


def _stress_life(context: Context) -> FittedMaterial:
    tests, line, doubts = procedures.stress_fit(context)
    curve, ratio = context.get("curve"), {}
    if tests.ratios is not None and abs((median := float(np.median(tests.ratios))) + 1) > 0.1:
        ratio = {"curve_ratio": round(median, 3)}
    context = context.trial(ratio)
    names = ["scatter", "lowest_tested", "highest_tested"]
    if curve == "power_law" and not ratio:
        names += ["strength_coefficient", "strength_exponent"]
    if context.get("has_design_curve"):
        names += ["survival", "confidence", "tolerance_factor", "design_shift"]
    fields, figures = ({name: context.get(name) for name in group} for group in (_CONSTANTS[curve], names))
    plots = [exhibit for exhibit in procedures.stress_life_exhibits(context) if isinstance(exhibit, Plot)]
    return FittedMaterial(curve, fields | ratio, figures, tests, {"S-N curve": line}, _warnings(tests, doubts), plots)


def _strain_life(context: Context) -> FittedMaterial:
    tests, fits, doubts = procedures.strain_fit(context)
    fields = {"modulus": fits.modulus} | {name: context.get(name) for name in _CONSTANTS["basquin"]}
    figures = {name: context.get(name) for name in procedures.STRAIN_LIFE[6:]}
    if not context.given("modulus"):
        tests = tests._replace(notes=(*tests.notes, "The modulus is the tests' median of stress over elastic strain."))
    plots = list(exhibits.strain_life_plots(tests, fits))
    return FittedMaterial("basquin", fields, figures, tests, fits.lines, _warnings(tests, doubts), plots)


def _warnings(tests: Specimens, doubts: list[Problem]) -> list[Problem]:
    return [*doubts, *(Problem("data-file", warning) for warning in tests.reading.warnings)]
