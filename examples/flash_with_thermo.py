"""Flashes an ideal mixture in `thermo`, with vapour pressures that vapora estimates."""

from chemicals import flash_inner_loop
from thermo import GibbsExcessLiquid, VaporPressure

import vapora

T, P, FEED = 358.0, 101_325.0, [0.5, 0.5]
curves = vapora.predict(["CCCCCC", "Cc1ccccc1"], tb=[341.9, 383.8])

pressures = [VaporPressure() for _ in curves]
for pressure, curve in zip(pressures, curves, strict=True):
    pressure.add_method(curve.pressure, name="vapora", Tmin=250, Tmax=450)

# Against an ideal gas, the liquid's fugacity coefficients are the equilibrium ratios.
liquid = GibbsExcessLiquid(VaporPressures=pressures, T=T, P=P, zs=FEED)
share, _, vapour = flash_inner_loop(FEED, liquid.phis())
print(f"At {T} K and 1 atm the vapour fraction is {share:.3f}, with {vapour[0]:.1%} hexane")
