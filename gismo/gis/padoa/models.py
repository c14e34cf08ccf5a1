"""What one copy of the formula tells: its models, and the variables that are the same in all of them."""

import numpy as np

from gismo.arrays import Flags, Ints, Ragged, ints
from gismo.gis.padoa.circuit import Circuit
from gismo.gis.padoa.flips import Flips
from gismo.gis.sat import Solver
from gismo.gis.watch import Watch

__all__ = ["ModelPool"]

# One model answers most questions without a solver, so it is worth the budget of many.
_PATIENCE_FOR_A_MODEL = 20
# The search for constants ends when they are rarer than this.
_MISSES_A_CONSTANT = 16


class ModelPool:
    def __init__(self, circuit: Circuit, conflicts: int, seed: int, watch: Watch) -> None:
        self._circuit, self._conflicts, self._seed, self._watch = circuit, conflicts, seed, watch
        self._solver: Solver | None = None
        self._flips: Flips | None = None
        self._sequence = ints()
        self._backbone: list[int] = []
        self.is_constant = np.zeros(circuit.variables + 1, dtype=np.bool_)
        self.is_unsatisfiable = False

    @property
    def work(self) -> int:
        return self._flips.work if self._flips else 0

    @property
    def has_model(self) -> bool:
        return self._flips is not None

    def start(self, holders: Ints) -> None:
        """Look for the first model, unless that was done, and derive others by flipping held variables."""
        if self._solver:
            return
        self._solver = Solver(self._circuit.variables, self._seed)
        self._solver.add(self._circuit.clauses.terminated())
        found = self._solver.solve([], _PATIENCE_FOR_A_MODEL * self._conflicts, self._watch.seconds_left())
        self.is_unsatisfiable = found is False
        if found:
            self.add(self._solver.model()).stir(holders)

    def add(self, model: Flags) -> Flips:
        if self._flips:
            self._flips.add_model(model)
        else:
            circuit = self._circuit
            self._flips = Flips(circuit.clauses, circuit.occurrences, circuit.is_target, model, self._seed % 2**64)
            self._flips.set_order(self._sequence)
        return self._flips

    def set_order(self, sequence: Ints) -> None:
        """The order in which gates define the variables."""
        self._sequence = sequence
        if self._flips:
            self._flips.set_order(sequence)

    def difference(self, variables: Ints, holders: Ints) -> list[int] | None:
        """Where two models differ that agree on every variable with holders, if a flip finds them."""
        if self._flips:
            for variable in variables.tolist():
                if difference := self._flips.differ(variable, holders):
                    return difference
        return None

    def find_backbone(self, variables: Ints) -> int:
        """Ask the solver about those of these variables that no model has varied, and count the questions."""
        asked = 0
        for variable in variables.tolist():
            if asked > _MISSES_A_CONSTANT * (len(self._backbone) + 4):
                break
            if self._solver and self._flips and (literal := self._flips.unanimous(variable)):
                asked += 1
                found = self._solver.solve([-literal], self._conflicts, self._watch.seconds_left())
                if found:
                    self.add(self._solver.model())
                elif found is False:
                    self._solver.add_clause([literal])
                    self.note_constant(literal)
        return asked

    def note_constant(self, literal: int) -> None:
        self.is_constant[abs(literal)] = True
        self._backbone.append(literal)

    def backbone_clauses(self) -> Ragged:
        return Ragged(ints(self._backbone), np.arange(len(self._backbone) + 1))
