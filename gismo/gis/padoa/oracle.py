"""The Padoa oracle: each question goes to the cheapest means that settles it, and a full SAT query last."""

from collections import Counter

import numpy as np

from gismo.arrays import Ints, Longs, distinct, flags_at, ints
from gismo.errors import warn
from gismo.gis.oracle import Answer, Models, Survey, Verdict, Witness
from gismo.gis.padoa.circuit import Circuit
from gismo.gis.padoa.miter import Miter
from gismo.gis.padoa.models import ModelPool
from gismo.gis.padoa.ordering import deletion_orders
from gismo.gis.problem import Problem
from gismo.gis.watch import Watch

__all__ = ["PadoaOracle"]

# How many groups share one solver. Longer runs load the formula less often, and share fewer variables.
_RUN_LENGTH = 800
_QUICK_CONFLICTS = 300
_NEARBY_CLAUSES = 500
_MANY_FREE_VARIABLES = 1000
# With no answer to the first question there is no result at all.
_PATIENCE_FOR_FEASIBILITY = 20
# The binding reports no statistics, so the work of a solver is estimated from its size in literals.
_WORK_TO_LOAD, _WORK_TO_ASK, _WORK_TO_STRUGGLE = 200, 20, 1500
_WORK_A_CALL = 100_000


class PadoaOracle:
    engine = "sat"

    def __init__(self, problem: Problem, conflicts: int, seed: int, watch: Watch) -> None:
        self.support = np.ones(len(problem.groups), dtype=np.bool_)
        self._problem, self._conflicts, self._seed, self._watch = problem, conflicts, seed, watch
        self._circuit = circuit = Circuit.of(problem)
        self._groups_of = circuit.groups.transposed(circuit.variables + 1)
        self._pool = ModelPool(circuit, conflicts, seed, watch)
        self._settled_by: Counter[str] = Counter()
        self._sat_work = 0
        self._sought_backbone = self._warned = False
        self._miter: Miter | None = None
        self._run_end = 0
        self._holders = ints()

    @property
    def work(self) -> int:
        return self._sat_work + self._circuit.definitions.work + self._pool.work

    def figures(self) -> str:
        return "settled by " + (
            ", ".join(f"{means} {count:,}" for means, count in self._settled_by.items()) or "nothing"
        )

    def confusable_models(self) -> Models | Verdict | None:
        if self._problem.targets_are_candidates():
            return None
        circuit = self._circuit
        sequence, counts = circuit.definitions.closure(circuit.groups, ints(np.arange(len(circuit.groups))))
        miter = self._new_miter(sequence, counts[-1:])
        budget = _PATIENCE_FOR_FEASIBILITY * self._conflicts
        found = miter.solve([miter.target_differs(circuit.is_target)], budget, self._watch.seconds_left())
        if not found:
            return Verdict.UNKNOWN if found is None else None
        targets = self._problem.targets
        stand_ins = circuit.stand_ins
        first, second = (model[np.abs(stand_ins)] ^ (stand_ins < 0) for model in miter.models())
        return targets[first & ~second].tolist(), targets[second & ~first].tolist()

    def survey(self) -> Survey:
        """A target in no clause is free, so its one group is forced if there is any model."""
        circuit = self._circuit
        is_free = circuit.is_target & (circuit.occurrences.sizes == 0) & (self._groups_of.sizes == 1)
        # A few are found just as well one by one, and the first model can then wait until gates are gone.
        if is_free.sum() < _MANY_FREE_VARIABLES or self._is_unsatisfiable() or not self._pool.has_model:
            return Survey()
        return Survey(forced=self._groups_of.take(is_free).values)

    def opening_orders(self) -> list[Ints]:
        return deletion_orders(self._circuit, self._problem.keep)

    def improvement_budget(self) -> int:
        by_size = min(20_000_000 + 20_000 * len(self._circuit.clauses), 100_000_000)
        return min(by_size + self.work, 400_000_000)

    def restore(self, groups: Ints) -> None:
        self.support[groups] = True

    def plan(self, order: Ints) -> None:
        """A group that gates define from those asked later can go whatever happens before. The rest are open."""
        circuit = self._circuit
        staying = ints(np.flatnonzero(self.support & ~flags_at(order, len(self.support))))
        sequence, counts = circuit.definitions.closure(circuit.groups, np.concatenate((staying, order[::-1])))
        self._open = order[np.diff(counts)[len(staying) :][::-1] > 0]
        self._is_open = flags_at(self._open, len(self.support))
        self._kept: list[int] = staying.tolist()
        self._at, self._miter = 0, None
        held = circuit.groups.take(np.concatenate((staying, self._open))).values
        self._holders = ints(np.bincount(held, minlength=circuit.variables + 1))
        self._pool.set_order(sequence)
        self._settled_by["gates"] += len(order) - len(self._open)
        self._sat_work += 1000 * len(order)
        if not len(self._open):
            self._is_unsatisfiable()

    def drop(self, group: int) -> Answer:
        answer: Answer = Verdict.DROPPED
        if self._is_open[group]:
            variables = self._circuit.groups[group]
            self._holders[variables] -= 1
            means, answer = self._decide(variables[self._holders[variables] == 0])
            self._settled_by["nothing" if answer is Verdict.UNKNOWN else means] += 1
            self._at += 1
            if answer is not Verdict.DROPPED:
                self._holders[variables] += 1
                self._kept.append(group)
                if self._miter and self._at < self._run_end:
                    self._miter.equate(variables)
        if answer is Verdict.DROPPED:
            self.support[group] = False
        return answer

    def _decide(self, variables: Ints) -> tuple[str, Answer]:
        """Can these variables, which no other group of the support holds, go? Also says what settled it."""
        pool = self._pool
        self._sat_work += 20_000
        if self._is_unsatisfiable() or pool.is_constant[variables].all():
            return "constants and equivalences", Verdict.DROPPED
        if difference := pool.difference(variables, self._holders):
            return "flips", self._witness(ints(difference))

        if self._miter is None or self._at >= self._run_end:
            self._run_end = min(self._at + _RUN_LENGTH, len(self._open))
            self._miter = self._new_miter(*self._agreement(self._run_end - self._at))
        answer = self._ask(self._miter, variables, self._run_end - self._at - 1, _QUICK_CONFLICTS)
        if answer is not Verdict.UNKNOWN:
            return "shared solvers", answer

        if not self._sought_backbone:
            # Hard questions often hide constants, which one copy of the formula finds far sooner than two.
            self._sought_backbone, self._miter = True, None
            asked = pool.find_backbone(distinct(self._circuit.groups.take(self._open[self._at :]).values))
            self._sat_work += asked * _WORK_TO_LOAD * len(self._circuit.clauses)
            return self._decide(variables)
        sequence, steps = self._agreement(1)
        if self._is_defined_nearby(variables, sequence, steps):
            return "local queries", Verdict.DROPPED
        miter = self._new_miter(sequence, steps)
        self._sat_work += _WORK_TO_STRUGGLE * miter.size
        return "solvers of their own", self._ask(miter, variables, 0, self._conflicts)

    def _is_unsatisfiable(self) -> bool:
        self._pool.start(self._holders)
        unsatisfiable = self._circuit.is_refuted or self._pool.is_unsatisfiable
        if unsatisfiable and not self._warned:
            self._warned = True
            outcome = (
                "only what is weighted or under 'c keep' stays" if self._problem.keep.any() else "it needs no support"
            )
            warn(f"the formula is unsatisfiable, so {outcome}", self._problem.formula.source)
        return unsatisfiable

    def _agreement(self, length: int) -> tuple[Ints, Longs]:
        """What two models agree on during the next `length` open questions, the last question's first."""
        end = self._at + length
        order = np.concatenate((ints(self._kept), self._open[end:], self._open[self._at + 1 : end][::-1]))
        sequence, counts = self._circuit.definitions.closure(self._circuit.groups, order)
        return sequence, counts[-length:]

    def _new_miter(self, sequence: Ints, steps: Longs) -> Miter:
        clauses = self._circuit.clauses + self._pool.backbone_clauses()
        miter = Miter(clauses, np.arange(self._circuit.variables + 1) > 0, sequence, steps, self._seed)
        self._sat_work += _WORK_A_CALL + _WORK_TO_LOAD * miter.size
        return miter

    def _ask(self, miter: Miter, variables: Ints, level: int, conflicts: int) -> Answer:
        targets = self._circuit.is_target
        assumptions = [] if targets[variables].all() else [miter.target_differs(targets)]
        conflicts = min(conflicts, self._conflicts)
        found = miter.can_differ(variables, level, assumptions, conflicts, self._watch.seconds_left())
        self._sat_work += _WORK_A_CALL + (_WORK_TO_ASK + (conflicts if found is None else 0)) * miter.size
        while miter.constants:
            self._pool.note_constant(miter.constants.pop())
        if not found:
            return Verdict.UNKNOWN if found is None else Verdict.DROPPED
        first, second = miter.models()
        self._pool.add(first)
        self._pool.add(second)
        return self._witness(ints(np.flatnonzero(first != second)))

    def _is_defined_nearby(self, variables: Ints, sequence: Ints, steps: Longs) -> bool:
        """What some of the clauses define, all of them do."""
        clauses = self._circuit.clauses_near(variables, _NEARBY_CLAUSES)
        present = flags_at(np.concatenate((np.abs(clauses.values), variables)), self._circuit.variables + 1)
        miter = Miter(clauses, present, sequence, steps, self._seed)
        budget = min(_QUICK_CONFLICTS, self._conflicts)
        return miter.can_differ(variables, 0, [], budget, self._watch.seconds_left()) is False

    def _witness(self, variables: Ints) -> Witness:
        groups: Witness = distinct(self._groups_of.take(variables).values).tolist()
        self._sat_work += 100 * len(groups)
        return groups
