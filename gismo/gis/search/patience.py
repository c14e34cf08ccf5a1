"""Asking again, with a larger budget, about the groups that were left undecided."""

from gismo.arrays import flags_at
from gismo.gis.oracle import Scout
from gismo.gis.search.moves import Search

__all__ = ["ask_again"]

# So many groups are surveyed together, which keeps the threads busy.
_BATCH = 8


def ask_again(search: Search, scout: Scout, patience: int, end: int) -> None:
    """Stops once the search's work reaches `end`."""
    witnesses, order = search.witnesses, search.orders[0]
    witnesses.undecided &= ~witnesses.needed(search.oracle.support)
    waiting = order[witnesses.undecided[order]]
    for first in range(0, len(waiting), _BATCH):
        if search.work >= end:
            break
        search.watch.seconds_left()
        groups = waiting[first : first + _BATCH]
        forced, undecided = scout.insist(patience, groups)
        witnesses.undecided[groups] = False
        witnesses.undecided[undecided] = True
        for group in forced.tolist():
            witnesses.add([group])
        search.try_dropping(flags_at(groups, len(order)))
        search.offer()
