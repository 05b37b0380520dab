import numpy as np
import pytest

from aktuar_xl.core.cache import ArrayCache


def test_it_computes_once_and_drops_the_least_recently_used():
    cache, computed = ArrayCache(20_000), []
    for key in "abacab":
        cache.fetch(key, lambda key=key: computed.append(key) or np.zeros(1000))
        assert cache.size <= 20_000
    assert computed == list("abcb")


def test_no_caller_can_alter_what_it_holds():
    cache, source = ArrayCache(20_000), np.zeros(3)
    held = cache.fetch("key", lambda: source)
    source[0] = 1
    with pytest.raises(ValueError, match="WRITEABLE"):
        held.flags.writeable = True
    assert cache.fetch("key", lambda: source).tolist() == [0, 0, 0]
