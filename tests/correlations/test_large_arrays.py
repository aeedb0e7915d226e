"""Large arrays are worked in blocks, which must change nothing."""

import numpy as np
import pytest

from evapfmu import Film, InputError, evaporation
from evapfmu.correlations import CATALOGUE
from evapfmu.physics import water


@pytest.mark.parametrize("shapes", [[(200_003,)] * 3, [(400, 1), (1, 500), (500,)], [(2, 1), (), (100_001,)]])
@pytest.mark.parametrize("name", ["auto", "pooled", "shah"])
def test_blocks_give_the_same_bits_as_whole_arrays(name, shapes):
    random = np.random.default_rng(0)
    below, above, speed = (
        random.uniform(*span, shape) for span, shape in zip(((280, 330), (270, 310), (0, 3)), shapes, strict=True)
    )
    whole = CATALOGUE[name].flux(Film(below, above, 0.6 * water.saturation_pressure(above), speed, 101325.0, 9.0))
    result = evaporation(below, above, 0.6, speed, 9.0, model=name)
    assert np.array_equal(result.flux, np.broadcast_to(whole, result.flux.shape))
    assert result.regime.shape == result.flux.shape == np.broadcast_shapes(*shapes)


def test_every_model_gives_the_same_bits_in_blocks():
    random = np.random.default_rng(1)
    state = [random.uniform(*span, 100_001) for span in ((274, 365), (260, 320), (0, 1), (0, 5))]
    for name, model in CATALOGUE.items():
        result = evaporation(*state, model=name)
        assert (result.flux == model.flux(result.film)).all(), name


def test_an_option_may_be_a_large_array():
    factors = np.linspace(0.5, 2, 100_000)
    one, many = (evaporation(301, 303, 0.5, model="ashrae", activity_factor=x).flux for x in (1.0, factors))
    assert np.allclose(many, one * factors, rtol=1e-14, atol=0)


def test_a_mistake_is_named_by_its_place_in_the_whole_array():
    dew_point = np.full(200_000, 285.0)
    dew_point[150_001] = 310
    with pytest.raises(InputError, match=r"dew_point\[150001\]"):
        evaporation(300, 295, dew_point=dew_point)


def test_a_result_does_not_follow_later_changes_of_its_arguments():
    below = np.full(100_000, 305.0)
    result = evaporation(below, 295, 0.5)
    below[:] = 280
    assert (result.convective_heat_flow > 0).all()
