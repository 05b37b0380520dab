"""The copula families, by the names and parameters that users write."""

from collections.abc import Callable

from aktuar_xl.core.dependence.archimedean import Clayton, Frank, Gumbel, frank_theta
from aktuar_xl.core.dependence.base import Comonotonic, Copula, Countermonotonic, Independence
from aktuar_xl.core.dependence.elliptical import Correlation, Gaussian, Student
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.families import Families

_NEGLIGIBLE = 1e-100  # a smaller theta changes no digit of the independence copula, and its products would underflow
_GREATEST_THETA = 1e17  # where tau rounds to 1
_LEAST_DF, _GREATEST_DF = 0.1, 1e12


def _theta(theta: float, least: float) -> float:
    if not least <= theta <= _GREATEST_THETA:
        raise BadInput(f"theta is {theta:.15g}. It must be from {least:g} to {_GREATEST_THETA:g}.")
    return theta


def _tau(tau: float) -> float:
    if not -1 < tau < 1:
        raise BadInput(
            f"tau is {tau:.15g}. It must lie between -1 and 1; for the ends, write countermonotonic or comonotonic."
        )
    return tau


def clayton(theta: float) -> Copula:
    if _theta(theta, -1) == -1:
        return Countermonotonic(theta)
    return Clayton(theta) if abs(theta) > _NEGLIGIBLE else Independence(theta)


def gumbel(theta: float) -> Copula:
    if 0 < theta < 1:
        raise BadInput(
            f"theta is {theta:.15g}. It must be 1 or more. Some papers use the reciprocal convention, with theta "
            f"below 1: if yours does, write theta={1 / theta:.15g}."
        )
    return Gumbel(theta, theta - 1) if _theta(theta, 1) > 1 else Independence(theta)


def _gumbel_by_tau(tau: float) -> Copula:
    if tau < 0:
        raise BadInput(f"tau is {tau:.15g}, and this family has no negative dependence. Use frank, gaussian or t.")
    return Gumbel(1 / (1 - tau), tau / (1 - tau)) if _tau(tau) > _NEGLIGIBLE else Independence(1.0)


def frank(theta: float) -> Copula:
    return Frank(theta) if abs(_theta(theta, -_GREATEST_THETA)) > _NEGLIGIBLE else Independence(theta)


def _elliptical(name: str, value: float, build: Callable[[Correlation], Copula]) -> Copula:
    if not -1 <= value <= 1:
        raise BadInput(f"{name} is {value:.15g}. It must be from -1 to 1.")
    if abs(value) == 1:
        return Comonotonic(value) if value > 0 else Countermonotonic(value)
    return build(Correlation.from_tau(value) if name == "tau" else Correlation.from_rho(value))


def _student(df: float) -> Callable[[Correlation], Copula]:
    if not _LEAST_DF <= df <= _GREATEST_DF:
        raise BadInput(f"df is {df:.15g}. It must be from {_LEAST_DF:g} to {_GREATEST_DF:g}.")
    return lambda correlation: Student(correlation, df)


COPULA_FAMILIES: Families[Copula] = {
    "independence": (lambda: Independence(),),
    "comonotonic": (lambda: Comonotonic(),),
    "countermonotonic": (lambda: Countermonotonic(),),
    "clayton": (lambda tau: clayton(-1 if tau == -1 else 2 * _tau(tau) / (1 - tau)), clayton),
    "gumbel": (_gumbel_by_tau, gumbel),
    "frank": (lambda tau: frank(frank_theta(_tau(tau))), frank),
    "gaussian": (lambda tau: _elliptical("tau", tau, Gaussian), lambda rho: _elliptical("rho", rho, Gaussian)),
    "t": (
        lambda tau, df: _elliptical("tau", tau, _student(df)),
        lambda rho, df: _elliptical("rho", rho, _student(df)),
    ),
}
