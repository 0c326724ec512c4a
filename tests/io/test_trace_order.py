import numpy as np
import pytest

from velpick.io.trace_order import in_file_order

SAMPLES = np.arange(1, 41, dtype=np.float32).reshape(10, 4)


def ordered(blocks, folder):
    pairs = ((np.array(numbers), SAMPLES[numbers]) for numbers in blocks)
    numbers, samples = zip(*in_file_order(pairs, SAMPLES.shape, folder), strict=True)
    assert np.concatenate(numbers).tolist() == list(range(10))
    return np.concatenate(samples)


def test_blocks_that_continue_each_other_need_no_disk(tmp_path):
    blocks = [[2, 0, 1], [3], [9, 8, 7, 6, 5, 4]]
    np.testing.assert_array_equal(ordered(blocks, tmp_path / "missing"), SAMPLES)


@pytest.mark.parametrize(
    "blocks",
    [
        [[0, 3, 6, 9], [1, 4, 7], [2, 5, 8]],
        [[0, 1], [7, 8, 9], [2, 3], [4, 5, 6]],
        [[9], [8, 7, 6, 5, 4, 3, 2, 1], [0]],
    ],
)
def test_any_order_is_restored(blocks, tmp_path):
    np.testing.assert_array_equal(ordered(blocks, tmp_path), SAMPLES)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("blocks", [[[0, 1, 2]], [[1, 2], [5]]])
def test_traces_that_never_come_are_zero(blocks, tmp_path):
    came = np.isin(np.arange(10), np.concatenate(blocks))
    np.testing.assert_array_equal(ordered(blocks, tmp_path), SAMPLES * came[:, None])
