"""Work in child processes, and on the workers of a Dask cluster."""

from hslub.parallel.hosts.dask_client import Connection
from hslub.parallel.hosts.dask_task import Lost
from hslub.parallel.hosts.link import Link
from hslub.parallel.hosts.system import die_with_parent

__all__ = ["Connection", "Link", "Lost", "die_with_parent"]
