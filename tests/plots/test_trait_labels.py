from gossipcli.plots.style import label


def test_a_trait_with_an_underscore_is_kept_apart_from_its_type():
    assert label("norm_p_kind") == "norm_p (kind)"
    assert label("generous_action_sj") == "generous_action (SJ)"
    assert label("norm_kind") == "norm (kind)"
