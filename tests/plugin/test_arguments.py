import pytest

from tests.plugin.bare import HELBING, pair_style, world

CLOCK = "fix clock all crowd/clock duration 1 frames 1"
FALLS = "fix falls all crowd/falls seed 1 interval 0.5 radius 1 alone 0 0 0"


@pytest.mark.parametrize(
    ("commands", "message"),
    [
        (pair_style(HELBING, "strenght 1"), "unknown keyword 'strenght'"),
        (pair_style(HELBING | {"range": -1}), "range must be greater than 0, not '-1'"),
        (pair_style(HELBING | {"body": "soft"}), "body must be a number, not 'soft'"),
        (pair_style(HELBING, "kernel"), "kernel lacks a value"),
        ("pair_style crowd/social strength 1", "the keyword 'range' is missing"),
        ("pair_coeff * * 1.0", "takes only 'pair_coeff"),
        (f"{CLOCK} step 0", "step must be greater than 0"),
        (f"{CLOCK} dump film\nrun 0", "there is no dump 'film'"),
        ("fix move all crowd/move fast", "was given 'fast'"),
        ("fix move all crowd/move\nrun 0", "must come after a fix crowd/clock"),
        ("fix events all crowd/events", "the keyword 'file' is missing"),
        ("fix walls all crowd/walls file nowhere.txt", "Cannot read nowhere.txt"),
        ("fix walls all crowd/walls corners sharp", "corners must be one of round, none"),
        ("fix exits all crowd/exits name x", "unknown keyword 'name'"),
        ("fix desire all crowd/desire relaxation 0.5", "type 1 has no goal"),
        ("fix desire all crowd/desire goal 2 direction 1 0", "the type of a goal must be"),
        (f"{FALLS} near_fallen 1 2", "near_fallen lacks a value"),
        (f"{FALLS} gradient steep", "gradient must be one of count, density"),
        ("fix panic all crowd/panic seed -4", "seed must be a whole number"),
        ("fix stall all crowd/stall patience nan", "patience must be a number"),
        ("comm_modify vel no\nrun 0", "need 'comm_modify vel yes'"),
        ("unfix status\nrun 0", "need 'fix property/atom i_state ghost yes'"),
    ],
)
def test_a_wrong_argument_is_named(commands, message):
    with world([[0, 0]]) as engine:
        engine.commands_list([pair_style(HELBING), "pair_coeff * *"])
        with pytest.raises(Exception, match=message):
            engine.commands_string(commands)
