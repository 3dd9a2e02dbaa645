from hslub.kernels.local_search.scorer import Scorer

class Miss(Scorer):
    def __init__(self, rows: int) -> None: ...
