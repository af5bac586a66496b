"""The registry's entry for the dust finder, which is now in ``texstudio.analysis.dust``."""

from texstudio.methods.contract import Method
from texstudio.methods.parameters import Settings

METHOD = Method(name="dust", label="Dust finder", good_for="Scans.", settings=Settings)
