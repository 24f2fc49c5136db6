"""bngsim's ODE solver, behind the interface that tests/peers gives COPASI and libRoadRunner."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from contest import peers


class Bngsim:
    """An SBML or .net file. The options, such as `codegen`, are those of bngsim.Simulator."""

    def __init__(self, path: Path, **options: Any) -> None:
        import bngsim

        self.model = bngsim.Model.load(path)
        self.simulator = bngsim.Simulator(self.model, **options)
        self.is_net = path.suffix == ".net"

    def solve(self, until: float, steps: int, rtol: float, atol: float) -> Any:
        return self.simulator.run(
            (0, until), steps + 1, rtol=rtol, atol=atol, max_steps=1_000_000, start="initial"
        )

    def amounts(self, result: Any, species: Sequence[str]) -> peers.Array:
        """A .net file has no ids, so it gives all its species in their order."""
        return np.array(result.species if self.is_net else result.as_roadrunner(list(species)))

    def ode(
        self, until: float, steps: int, species: Sequence[str], rtol: float, atol: float
    ) -> peers.Array:
        return self.amounts(self.solve(until, steps, rtol, atol), species)
