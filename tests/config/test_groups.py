def test_sizes_with_commas_are_told_to_use_slashes(gossip):
    assert gossip("stability", "--groups", "50,30,20").err.endswith("write 50/30/20\n")
    assert gossip("stability", "--groups", "50/30/20", "--mixing", 0.5).status == 0
