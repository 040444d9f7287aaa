import gossipcli


@gossipcli.hearing
def stubborn(own, share, heed=0.5):
    return heed * share + (1 - heed) * own


@gossipcli.hearing
def wary(views, listener, speaker, subject, trust=0.25):
    if views[listener, speaker]:
        return views[speaker, subject]
    return trust * views[speaker, subject] + (1 - trust) * views[listener, subject]
