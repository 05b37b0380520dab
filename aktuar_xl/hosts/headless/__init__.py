"""Private. Recalculating a workbook without Excel, on the formualizer engine."""

from aktuar_xl.hosts.headless.recalculation import Recalculated, recalculate
from aktuar_xl.hosts.headless.settings import Setting
from aktuar_xl.hosts.headless.sites import Problem

__all__ = ["Problem", "Recalculated", "Setting", "recalculate"]
