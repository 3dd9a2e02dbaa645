"""Which MiniZinc model a data file is for, where none is named."""

from pathlib import Path

DATA_SUFFIXES = (".dzn", ".json")


def models_for(data: Path) -> list[Path]:
    """Those in its folder. A .dzn file may also lie one folder below its model."""
    folders = [data.parent, data.absolute().parent.parent][: 1 + (data.suffix == ".dzn")]
    return next(filter(None, (sorted(folder.glob("[!.]*.mzn")) for folder in folders)), [])
