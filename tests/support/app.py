"""Running the `hstui` command as a user does, with or without a terminal."""

import contextlib
import fcntl
import json
import os
import struct
import subprocess
import sys
import termios
import threading
import time

import psutil

from hstui.runs.catalog import all_runs, find_run
from hstui.runs.follower import read_state

COMMAND = [sys.executable, "-m", "hstui"]
PATIENCE = 90
_TAKE_TERMINAL = "import os, sys; os.login_tty(0); os.execv(sys.argv[1], sys.argv[1:])"


def hstui(*arguments, status=0, **more):
    more = {"stdin": subprocess.DEVNULL} | more if "input" not in more else more
    command = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **more)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def answer(*arguments):
    return json.loads(hstui(*arguments, "--json").stdout)


@contextlib.contextmanager
def started(*arguments, **more):
    command = [*COMMAND, *map(str, arguments)]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes, **more) as process:
        try:
            yield process
        finally:
            process.kill()


def detached(*arguments):
    return find_run(hstui(*arguments, "--detach").stdout.strip())


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def state_when(run, condition):
    return wait_for(lambda: condition(state := read_state(run)) and state)


def under_way(state):
    """Solving, with a solution and a pulse from the process that solves."""
    return state.phase == "solving" and state.best and state.pulse and state.pulse.threads


def only_run():
    (run,) = wait_for(lambda: [run for run in all_runs() if run.control_file.exists()])
    return run


def processes(state):
    """The process that holds a run, then its solver processes."""
    holder = psutil.Process(state.pulse.pid)
    return [holder, *holder.children(recursive=True)]


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Terminal:
    """`hstui` on a pseudo-terminal of 80x24. Unless `controlling`, a hang-up sends no signal."""

    def __init__(self, *arguments, controlling=True, environment=None):
        self._master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
        os.set_blocking(self._master, False)
        wrapper = [sys.executable, "-c", _TAKE_TERMINAL] if controlling else []
        usual = {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8", "COLUMNS": "80", "LINES": "24"}
        self.process = subprocess.Popen(
            [*wrapper, *COMMAND, *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=os.environ | usual | (environment or {}),
        )
        os.close(slave)
        self.output = b""
        self._seen = 0
        self._closing = threading.Event()
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    def _read(self):
        while not self._closing.is_set():
            try:
                self.output += os.read(self._master, 65536)
            except BlockingIOError:
                time.sleep(0.01)
            except OSError:
                break

    def expect(self, text):
        """Wait for `text`, later in the output than whatever was expected before."""
        try:
            self._seen = wait_for(lambda: self.output.find(text.encode(), self._seen) + 1)
        except AssertionError:
            raise AssertionError(f"no {text!r} in {self.output[-2000:]!r}") from None

    def type(self, keys):
        os.write(self._master, keys if isinstance(keys, bytes) else keys.encode())

    def hang_up(self):
        if not self._closing.is_set():
            self._closing.set()
            self._reader.join()
            os.close(self._master)

    def exit_status(self):
        status = self.process.wait(PATIENCE)
        self._reader.join(PATIENCE)
        return status
