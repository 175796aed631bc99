import gc

import pytest

from grammardsl.base.collector import collector_paused


def test_the_collector_resumes_after_an_error_and_not_before_the_outer_pause_ends():
    with pytest.raises(KeyError), collector_paused():
        with collector_paused():
            pass
        assert not gc.isenabled()
        raise KeyError
    assert gc.isenabled()
