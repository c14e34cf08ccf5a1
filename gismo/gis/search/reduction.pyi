from gismo.arrays import Flags
from gismo.gis.search.program import Program

def reduce(program: Program, preferred: Flags | None, allowance: int) -> tuple[Flags, Flags, Flags]: ...
