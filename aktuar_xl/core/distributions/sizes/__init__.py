"""Private. The families of claim sizes: a class of formulas, and the forms in which users write it."""

from aktuar_xl.core.distributions.base import Distribution
from aktuar_xl.core.distributions.empirical import constant
from aktuar_xl.core.distributions.sizes import gamma, normal, pareto, weibull
from aktuar_xl.core.distributions.sizes.burr import Burr
from aktuar_xl.core.distributions.sizes.inverse_gaussian import InverseGaussian
from aktuar_xl.core.families import Families

SIZE_FAMILIES: Families[Distribution] = {
    "exponential": (gamma.Exponential.from_mean, gamma.Exponential.from_rate),
    "gamma": (gamma.from_scale, gamma.from_rate, gamma.from_moments),
    "lognormal": (normal.Lognormal, normal.Lognormal.from_moments),
    "weibull": (weibull.from_scale, weibull.from_moments),
    "lomax": (pareto.Lomax, pareto.Lomax.from_moments),
    "pareto1": (pareto.type_one, pareto.type_one_from_moments),
    "normal": (normal.Normal.from_moments,),
    "shifted_gamma": (gamma.shifted,),
    "burr": (Burr,),
    "inverse_gaussian": (InverseGaussian.from_shape, InverseGaussian.from_moments),
    "constant": (constant,),
}
