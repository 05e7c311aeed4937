import re

import pytest
from helpers import PACKAGE

BLOCKS = re.findall(r"```python\n(.*?)```", (PACKAGE.parents[1] / "docs/python.md").read_text(), re.DOTALL)


@pytest.mark.parametrize("block", BLOCKS, ids=range(len(BLOCKS)))
def test_the_manuals_code_finds_a_slope(block):
    names = {}
    exec("import backdraft\n" + block, names)
    slope = names["u"].grad if "u" in names else names["slope"] if "slope" in names else names["slopes"]["u"]
    assert abs(slope).max() > 0
