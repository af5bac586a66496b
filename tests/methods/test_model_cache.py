import numpy as np

from tests.support import result_of
from texstudio.records.model_cache import ModelCache


def fetch(cache, key, data):
    def learn():
        yield
        return object()

    return result_of(cache.fetch(key, [data], learn))


def test_reuses_a_model_only_for_the_same_key_and_pixels():
    cache, pixels = ModelCache(), np.zeros((4, 4))
    model = fetch(cache, "a", pixels)
    assert fetch(cache, "a", pixels.copy()) is model
    assert fetch(cache, "b", pixels) is not model
    assert fetch(cache, "a", pixels + 1) is not model
    assert fetch(cache, "a", pixels.reshape(2, 8)) is not model


def test_forgets_the_least_recently_used():
    cache, pixels = ModelCache(capacity=2), np.zeros(1)
    first, second = fetch(cache, 1, pixels), fetch(cache, 2, pixels)
    fetch(cache, 1, pixels)
    fetch(cache, 3, pixels)
    assert fetch(cache, 1, pixels) is first
    assert fetch(cache, 2, pixels) is not second
