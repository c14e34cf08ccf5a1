"""What a search has learnt: the witnesses, which turn a support into a hitting set."""

from array import array

import numpy as np

from gismo.arrays import Flags, Longs, Ragged, flags_at
from gismo.gis.oracle import Survey, Witness

__all__ = ["Witnesses"]


class Witnesses:
    """Witnesses of one group mark it `forced`; the larger ones are the `rows`."""

    def __init__(self, keep: Flags, survey: Survey) -> None:
        self.forced = keep | flags_at(survey.forced, len(keep))
        self.undecided = flags_at(survey.undecided, len(keep))
        self.rivals = survey.rivals
        self.count = 0
        self._rows = Ragged.of()
        self._new_groups, self._new_sizes = array("i"), array("i")

    def add(self, witness: Witness) -> None:
        self.count += 1
        if len(witness) == 1:
            self.forced[witness[0]] = True
        else:
            self._new_groups.extend(witness)
            self._new_sizes.append(len(witness))

    def rows(self) -> Ragged:
        """In the order in which they were added."""
        if self._new_sizes:
            self._rows += Ragged.from_sizes(self._new_groups, self._new_sizes)
            self._new_groups, self._new_sizes = array("i"), array("i")
        return self._rows

    def settled(self, support: Flags, costs: Longs) -> Flags:
        """Groups that some cheapest support holds: the forced, and all rivals but the dearest.

        Among rivals of one cost, the one left open is the one that `support` lacks.
        """
        groups = self.rivals.values
        ranked = groups[np.lexsort((support[groups], -costs[groups], self.forced[groups], self.rivals.owners))]
        return self.forced | flags_at(np.delete(ranked, self.rivals.starts[:-1]), len(support))

    def needed(self, support: Flags) -> Flags:
        """The groups of a support that it is known not to do without."""
        needed = self.forced.copy()
        rows = self.rows()
        held = support[rows.values]
        needed[rows.values[held & np.repeat(rows.count(held) == 1, rows.sizes)]] = True
        needed[self.rivals.take(self.rivals.count(~support[self.rivals.values]) > 0).values] = True
        return needed & support
