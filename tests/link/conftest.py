import pytest

from checker.api import checking
from checker.link.library import Library, shipped_sources
from checker.link.registry import Registry
from checker.methods import PROVIDERS

# What a later release might build in: an input with a default, a helper, an option, a channel, a material's field.
LATER = """
module later {
  source = "A later release"
  input roughness: length { title = "Roughness"; symbol = "R_z"; default = 5 um }
  input preload: force { title = "Preload"; symbol = "F_V" }
  input density: number { title = "Relative density"; symbol = "ρ"; role = constant }
  input mean_stress: choice(quartic)
  channel acceleration: unit(m/s^2) { title = "Acceleration"; symbol = "a" }
  formula derated(x) = x / 2
  rule speed: number { internal = true; value = derated(2) }
  rule size_factor: number { value = speed * 5 um / roughness }
  rule equivalent_amplitude: stress when mean_stress == quartic { precedence = exception; value = 0 MPa }
  policy quartic when mean_stress == quartic { refuse true "the built-in quartic rule" }
}
ruleset din743 extends basic { source = "A later release"; rule treatment_factor: number { value = 2 } }
material c45 { ultimate = 1 MPa }
"""


@pytest.fixture(scope="session")
def later_library():
    sources = shipped_sources()
    sources["basic.fat"] = sources["basic.fat"].replace(b"  include ", b"  include later, ")
    sources["materials/measured.fat"] = sources["materials/measured.fat"].replace(b"family =", b"density = 8; family =")
    return Library(Registry(PROVIDERS), sources | {"later.fat": LATER.encode()})


@pytest.fixture
def in_a_later_release(later_library, monkeypatch):
    monkeypatch.setattr(checking, "library", lambda: later_library)
