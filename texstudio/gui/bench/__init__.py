"""The instruments for watching and tuning a method: plots, comparisons, sweeps and examples."""
