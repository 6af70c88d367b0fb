"""Signals, threads and forks, each in a process of its own. A timeout only catches a hang."""

import subprocess
import sys

import pytest

needs_posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs signals and fork")


def run(script):
    command = [sys.executable, "-P", "-c", "import numpy as np, ratsphere\n" + script]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stderr
    return result.stdout.split()


@needs_posix
@pytest.mark.parametrize(
    "call",
    [
        "ratsphere.snap(rng.normal(size=(500_000, 3)), precision=4000, strategy='lll', workers=2)",
        "ratsphere.area([ratsphere.Region('POLYGON EMPTY')] + [tangle] * 100_000)",
    ],
)
def test_ctrl_c_stops_a_call_that_would_take_hours(call):
    """The signal comes from a Python thread, which runs only if the GIL is released."""
    script = f"""
import os, signal, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
rng = np.random.default_rng(1)
tangle = "POLYGON ((" + ",".join(f"{{x}} {{y}}" for x, y in rng.random((200, 2))) + "))"
def workers():
    return [thread for thread in threading.enumerate() if thread.name == "ratsphere"]
def interrupt():
    while not workers():
        time.sleep(0.01)
    time.sleep(0.3)
    os.kill(os.getpid(), signal.SIGINT)
threading.Thread(target=interrupt, daemon=True).start()
try:
    {call}
except KeyboardInterrupt:
    while workers():
        time.sleep(0.01)
    print("stopped", len(ratsphere.snap(lat=np.zeros(999), lon=0)))
"""
    assert run(script) == ["stopped", "999"]


@needs_posix
def test_a_forked_process_works():
    script = """
import os, signal
def work():
    vectors = np.random.default_rng(1).normal(size=(3000, 3))
    return ratsphere.Triangulation(vectors, workers=2)._repr_png_()
first = work()
if os.fork() == 0:
    signal.alarm(100)
    os._exit(int(work() != first))
print(os.wait()[1])
"""
    assert run(script) == ["0"]


def test_only_numpy_is_needed():
    script = """
import sys
assert not {"scipy", "shapely", "pandas"} & set(sys.modules)
sys.modules.update(scipy=None, shapely=None, pandas=None)
mesh = ratsphere.Triangulation(np.eye(3))
print(mesh.interpolate([1, 2, 3], [0, 1, 0])[0], ratsphere.area(["POLYGON EMPTY"])[0])
try:
    mesh.weights([0, 1, 0])
except ImportError as error:
    print(str(error).split()[-1])
"""
    assert run(script) == ["2.0", "0.0", "scipy"]
