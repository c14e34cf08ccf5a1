from gismo.arrays import Flags, Longs, Ragged

def descend(
    sets: Ragged, weights: Longs, costs: Longs, start: Flags, steps_a_group: float, allowance: int, seed: int
) -> tuple[Flags, int]: ...
