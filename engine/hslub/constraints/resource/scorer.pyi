from hslub.kernels.local_search.scorer import Scorer

class Overload(Scorer):
    def __init__(self, tasks: int, typical_area: float) -> None: ...
