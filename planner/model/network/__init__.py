"""The temporal network: what links, structures and domains imply about times, with resources left aside."""
