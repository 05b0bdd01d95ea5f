"""A plan's declarations as editors read them, and what is typed into them."""
