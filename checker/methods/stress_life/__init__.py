"""Stress-life needs one algorithm, the choice of the curve's form; the rest here is its pictures."""

from typing import Any

from checker.methods.stress_life.uses import USES
from checker.plugin import Context, Problem, Registry

_CONSTANTS = {
    "basquin": ("strength_coefficient", "strength_exponent"),
    "power_law": ("curve_coefficient", "curve_exponent"),
    "log_linear": ("curve_intercept", "curve_slope"),
    "points": ("curve_points",),
    "woehler": ("slope",),
    "fitted": ("tests",),
}
_IMPLY_BASQUIN = ("strain_tests", "strain_estimate")


def register(registry: Registry) -> None:
    registry.procedure("stress_life.curve_form", uses=USES, gives=["curve"], in_batches=True)(curve_form)
    for name in ("sn_curve", "haigh_diagram", "cycle_table"):
        registry.procedure(f"stress_life.{name}", uses=USES)(lambda context, name=name: _exhibit(name, context))


def _exhibit(name: str, context: Context) -> Any:
    from checker.methods.stress_life import exhibits

    return getattr(exhibits, name)(context)


def curve_form(context: Context) -> str:
    """The form whose constants the most derived block gives."""
    depth = context.precedence
    latest = {form: max(map(depth, names)) for form, names in _CONSTANTS.items()}
    implied = max(map(depth, _IMPLY_BASQUIN))
    if implied > max(latest.values()):
        return "basquin"
    forms = [form for form in latest if latest[form] == max(latest.values()) > 0]
    # σ′f alone, beside another form, is there for Morrow's rule.
    complete = [form for form in forms if all(map(context.stated, _CONSTANTS[form]))] or forms
    if len(complete) > 1:
        message = f"the constants of `{complete[0]}` and of `{complete[1]}` are given side by side"
        raise Problem(
            "ambiguous-curve", message, context.place(*_CONSTANTS[complete[1]]), "say which holds with `curve = …`"
        )
    return complete[0] if complete else "estimated"
