"""Material curves fitted to test results."""

from checker.methods.fitting import procedures
from checker.methods.fitting.form import TABLE
from checker.methods.fitting.uses import USES
from checker.plugin import Registry


def register(registry: Registry) -> None:
    registry.add_form(TABLE)
    registry.procedure("fitting.stress_life", uses=USES, gives=procedures.STRESS_LIFE)(procedures.stress_life)
    registry.procedure("fitting.strain_life", uses=USES, gives=procedures.STRAIN_LIFE)(procedures.strain_life)
    registry.procedure("fitting.tolerance", uses=USES, gives=["tolerance_factor"])(procedures.tolerance)
    registry.procedure("fitting.exhibits", uses=USES)(procedures.exhibits_of_fits)
