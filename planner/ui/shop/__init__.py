"""The pages and dialogs that only a shop has."""
