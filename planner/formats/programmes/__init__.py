"""Plans from other tools. Each reader fills a Programme, and one conversion makes a Project of it."""
