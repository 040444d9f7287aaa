"""Who hears whom: groups, families of networks and users' files, each made into one plain value."""
