import runpy

import pytest
from helpers import PACKAGE


@pytest.mark.parametrize("script", ["custom_loss.py", "steer.py"])
def test_the_script_gets_most_of_the_way(script, capsys):
    runpy.run_path(PACKAGE / "examples" / script, run_name="__main__")
    before, after = (float(line.split()[-1]) for line in capsys.readouterr().out.splitlines())
    assert after <= before / 5
