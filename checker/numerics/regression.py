"""Straight lines through test results: least squares, censored maximum likelihood, intervals and tolerance factors.

The residuals are taken as normal, with one standard deviation along the whole line, as in ASTM E739.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]


class FittedLine(NamedTuple):
    """y = intercept + slope·x. `observed` counts the points that are not `censored`.

    `covariance` is that of (intercept, slope), and `deviation` the standard deviation of y about the line.
    """

    intercept: float
    slope: float
    deviation: float
    observed: int
    covariance: Floats
    censored: int = 0

    @property
    def freedom(self) -> int:
        return self.observed - 2

    def at(self, x: Floats) -> Floats:
        return self.intercept + self.slope * x

    def intervals(self, confidence: float) -> tuple[tuple[float, float], tuple[float, float]]:
        """Two-sided confidence intervals of the intercept and of the slope, from Student's t."""
        from scipy.special import stdtrit

        first, second = stdtrit(self.freedom, (1 + confidence) / 2) * np.sqrt(np.diag(self.covariance))
        return (
            (self.intercept - float(first), self.intercept + float(first)),
            (self.slope - float(second), self.slope + float(second)),
        )

    def band(self, x: Floats, confidence: float) -> Floats:
        """Half the width, in y, of the band that holds the whole median line with this confidence."""
        # 2F, where F has 2 and `freedom` degrees of freedom, for which the quantile has a closed form.
        twice_f = self.freedom * ((1 - confidence) ** (-2 / self.freedom) - 1)
        variance = self.covariance[0, 0] + 2 * self.covariance[0, 1] * x + self.covariance[1, 1] * x**2
        width: Floats = np.sqrt(twice_f * np.maximum(variance, 0))
        return width


def least_squares(x: Floats, y: Floats) -> FittedLine:
    """Needs three points, at two values of x or more."""
    centre = float(x.mean())
    spread = float(np.sum((x - centre) ** 2))
    slope = float(np.sum((x - centre) * (y - y.mean()))) / spread
    intercept = float(y.mean()) - slope * centre
    variance = float(np.sum((y - intercept - slope * x) ** 2)) / (len(x) - 2)
    covariance = variance / spread * np.array([[spread / len(x) + centre**2, -centre], [-centre, 1]])
    return FittedLine(intercept, slope, math.sqrt(variance), len(x), covariance)


def censored_likelihood(x: Floats, y: Floats, censored: NDArray[np.bool_]) -> FittedLine:
    """The most likely line when each `censored` y is only a lower bound. The others must suit `least_squares`.

    The covariance is the inverse of the observed information. Raises ArithmeticError if no maximum is found.
    """
    start = least_squares(x[~censored], y[~censored])
    residuals = y - start.at(x)
    scale = max(start.deviation, float(residuals.max()))
    if scale <= 1e-9 * float(np.ptp(y)):
        return start  # The failures lie on one line and no bound lies beyond it: the likelihood has no finite peak.
    centre, spread = float(x.mean()), float(x.std())
    # In (intercept/σ, slope/σ, 1/σ) the log-likelihood is concave, so damped Newton steps reach its one maximum.
    design = np.column_stack([-np.ones(len(x)), -(x - centre) / spread, residuals / scale])
    point = np.array([0.0, 0.0, 1.0])
    for _ in range(200):
        height, gradient, information = _likelihood(point, design, censored)
        step = np.linalg.solve(information, gradient)
        if gradient @ step < 1e-14 * len(x):
            point = point + step
            break
        for _ in range(60):
            if point[2] + step[2] > 0 and _likelihood(point + step, design, censored)[0] >= height:
                break
            step /= 2
        point = point + step
    else:
        raise ArithmeticError("the likelihood has no maximum")
    deviation = scale / float(point[2])
    unscale = deviation * np.array([[1, -centre / spread], [0, 1 / spread]])
    shift = unscale @ point[:2]
    jacobian = np.column_stack([unscale, -shift / point[2]])
    covariance = jacobian @ np.linalg.inv(information) @ jacobian.T
    intercept, slope = start.intercept + float(shift[0]), start.slope + float(shift[1])
    return FittedLine(intercept, slope, deviation, start.observed, covariance, int(censored.sum()))


def _likelihood(point: Floats, design: Floats, censored: NDArray[np.bool_]) -> tuple[float, Floats, Floats]:
    """The log-likelihood, its gradient, and its second derivatives with the sign turned."""
    from scipy.special import log_ndtr

    z = design @ point
    observed = int(np.sum(~censored))
    log_density, log_survival = -(z**2) / 2 - math.log(2 * math.pi) / 2, log_ndtr(-z)
    hazard = np.exp(log_density - log_survival)
    height = float(np.where(censored, log_survival, log_density).sum()) + observed * math.log(point[2])
    gradient = -design.T @ np.where(censored, hazard, z)
    gradient[2] += observed / point[2]
    information = (design.T * np.where(censored, hazard * (hazard - z), 1.0)) @ design
    information[2, 2] += observed / point[2] ** 2
    return height, gradient, information


def tolerance_factor(survival: float, confidence: float, count: int, freedom: int) -> float:
    """k such that, with this confidence, a share `survival` lies above the mean of `count` values less k·s.

    `freedom` is that of s: `count` − 1 for a plain sample, `count` − 2 about a fitted line.
    """
    from scipy.special import nctdtrit, ndtri

    root = math.sqrt(count)
    return float(nctdtrit(freedom, ndtri(survival) * root, confidence)) / root


def lack_of_fit(x: Floats, y: Floats) -> float | None:
    """The chance of level means this far from the least-squares line, if the truth is straight (an F test).

    None without three levels of x and some scatter among repeated tests.
    """
    levels, level_of, repeats = np.unique(x, return_inverse=True, return_counts=True)
    means = np.bincount(level_of, y) / repeats
    within = float(np.sum((y - means[level_of]) ** 2))
    if len(levels) < 3 or within <= 1e-20:
        return None
    from scipy.special import fdtrc

    between = float(np.sum(repeats * (means - least_squares(x, y).at(levels)) ** 2))
    above, below = len(levels) - 2, len(x) - len(levels)
    return float(fdtrc(above, below, (between / above) / (within / below)))
