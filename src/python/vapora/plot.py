"""Pictures of curves and fits. It needs the extra `plot`.

Each function draws on a matplotlib `Axes`, by default the current one, and returns it. Call one
several times on the same `Axes` to compare methods. Inputs are in SI, whatever the axes show.
"""

from vapora._base.errors import needs_extra

with needs_extra("plot", "vapora.plot"):
    from vapora._drawing.charts import cox_chart, volatility
    from vapora._drawing.plots import enthalpy, parity, pressure, residuals

__all__ = ["cox_chart", "enthalpy", "parity", "pressure", "residuals", "volatility"]
