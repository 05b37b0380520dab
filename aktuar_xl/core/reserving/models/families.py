"""The reserve models, by the names that users write."""

from aktuar_xl.core.families import Families
from aktuar_xl.core.reserving.models.bayesian import BayesianChainLadder, PriorOnly, Scollnik
from aktuar_xl.core.reserving.models.bootstrap import Bootstrap
from aktuar_xl.core.reserving.models.csr import ChangingSettlement
from aktuar_xl.core.reserving.models.lognormal import MackLognormal
from aktuar_xl.core.reserving.models.model import ReserveModel

MODELS: Families[ReserveModel] = {
    "mack": (MackLognormal,),
    "bootstrap": (Bootstrap,),
    "bcl": (BayesianChainLadder,),
    "bcl_scollnik": (Scollnik,),
    "bcl_prior": (PriorOnly,),
    "csr": (ChangingSettlement,),
}
