import os
import shutil
import subprocess
import sys

from helpers import PACKAGE

PROGRAM = shutil.which(os.environ.get("BACKDRAFT", "backdraft"))

USE = """
import sys, backdraft
with backdraft.Simulation("morph", "domain.cells=[16, 16]") as sim:
    sim.forward(smoke=sim.initial["smoke"], steps=2)
    assert sim.backward(smoke=sim.initial["smoke"])["smoke"].any()
assert not {"torch", "jax", "scipy"} & set(sys.modules)
print(backdraft.__file__)
"""


def assert_works_from(site, python, programs):
    environment = {"PYTHONPATH": str(site), "PATH": str(programs), "LP_NUM_THREADS": "0"}
    used = subprocess.check_output([python, "-B", "-c", USE], cwd=site.parent, env=environment, text=True)
    assert used.strip() == str(site / "backdraft/__init__.py")
    sources = {file.name for file in (PACKAGE / "backdraft").iterdir() if file.is_file()}
    assert sources | {"py.typed"} <= set(os.listdir(site / "backdraft"))
    version = subprocess.check_output([PROGRAM, "--version"], text=True).split()[1]
    assert list(site.glob(f"backdraft-{version}.*-info"))


def test_pip_installs_it_outside_the_checkout(tmp_path):
    source = shutil.copytree(PACKAGE, tmp_path / "source")
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    subprocess.run([sys.executable, "-m", "pip", "install", *offline, "--target", tmp_path / "site", source], check=True)
    shutil.rmtree(source)
    (tmp_path / "backdraft-bin").mkdir()
    (tmp_path / "backdraft-bin/backdraft").symlink_to(PROGRAM)
    assert_works_from(tmp_path / "site", sys.executable, tmp_path / "backdraft-bin")


def test_the_deb_holds_it(tmp_path):
    environment = {**os.environ, "DPKG_DEB_COMPRESSOR_TYPE": "none"}
    subprocess.run(["sh", "app/packaging/package.sh", PROGRAM, PROGRAM, tmp_path], cwd=PACKAGE.parents[1], env=environment, check=True)
    subprocess.run(["dpkg-deb", "--extract", *tmp_path.glob("*.deb"), tmp_path / "root"], check=True)
    assert_works_from(tmp_path / "root/usr/lib/python3/dist-packages", "/usr/bin/python3", tmp_path / "root/usr/bin")
