"""Progressive marches: the fund of a contract, year by year.

After Metelli, Fernández Villa and Russo, *Marchas progresivas* (2022).
"""

from moivre.symbolic.marches.fund import Fund
from moivre.symbolic.marches.outline import outline
from moivre.symbolic.marches.recurrence import Risk, Row, Scheme, settle

__all__ = ["Fund", "Risk", "Row", "Scheme", "outline", "settle"]
