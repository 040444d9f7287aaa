"""The sentences in which each part of `Model` describes itself. Only `gossip methods` imports them."""
