import gossipcli


@gossipcli.hearing
def majority(own, share, conform=1.0):
    """With probability `conform`, follow the majority of three. Otherwise copy one."""
    most_of_three = 3 * share**2 - 2 * share**3
    return conform * most_of_three + (1 - conform) * share
