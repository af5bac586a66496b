import os
from pathlib import Path

from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# No test downloads a model, or depends on one that this machine happens to have.
os.environ["HF_HUB_OFFLINE"] = "1"
os.environ["TEXSTUDIO_MODELS"] = str(Path(__file__).with_name("no-models"))

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")
