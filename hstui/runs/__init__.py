"""Runs: their folders, the process that solves one, and the ways to read and steer it.

One process at a time holds a run's `Lease` and writes to its folder, through a `Session`.
Any number of others read it with a `Follower` and steer it through its `Mailbox`.
docs/run-folder.md describes the files. Nothing here imports Textual.
"""
