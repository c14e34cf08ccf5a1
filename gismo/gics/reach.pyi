from gismo.arrays import Ints, Longs, Ragged

def within_limits(
    arcs: Ragged, steps: Longs, starts: Ragged, start_steps: Longs, limits: Longs, most: int
) -> tuple[Ints, Longs] | None: ...
