import numpy as np
import pytest
from numba.core.errors import TypingError

from hrvstudio.heartbeat.lanes import filled, greatest, inserted, least, load, rectified, root, store, total
from hrvstudio.heartbeat.products import product
from hrvstudio.native import kernel


@kernel
def every_operation(values, result):
    one, other = load(values, (1, 0, 3), 16), load(values, (0, 2, 1), 16)
    store(result, (0, 1), root(rectified(2 * one - other * one + 0.5)))
    ordered = filled(np.inf, 16)
    for k in range(values.shape[2]):
        ordered = inserted(ordered, values[0, 0, k])
    store(result, (1, 2), ordered)
    other += one
    return total(other), least(other), greatest(other)


@pytest.mark.parametrize("seed", range(5))
def test_compiled_lanes_do_what_their_numpy_says(seed):
    values = np.random.default_rng(seed).normal(size=(2, 3, 21)).astype(np.float32)
    compiled, plain = np.zeros((2, 2, 19), np.float32)
    assert every_operation(values, compiled) == pytest.approx(every_operation.py_func(values, plain), abs=1e-5)
    assert compiled == pytest.approx(plain, abs=1e-5)
    assert compiled[1, 2:18].tolist() == sorted(values[0, 0])[:16]


@pytest.mark.parametrize("values", [np.zeros((2, 3, 21)), np.zeros((2, 3, 42), np.float32)[:, :, ::2]])
def test_an_array_of_another_type_or_layout_is_refused(values):
    with pytest.raises(TypingError):
        every_operation(values, np.zeros((2, 19), np.float32))


@pytest.mark.parametrize(("rows", "inner", "columns"), [(0, 3, 5), (1, 1, 1), (4, 26, 32), (101, 78, 45)])
def test_a_product_equals_numpys(rows, inner, columns):
    random = np.random.default_rng(0)
    left, right = (random.normal(size=(inner, count)).astype(np.float32) for count in (rows, columns))
    assert product(left.T, right) == pytest.approx(left.T @ right, abs=1e-4)
