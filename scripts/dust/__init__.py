"""The training data of the dust network: clean photos under generated dust."""
