"""Fields, and the forms, tables and pages that are made of them."""
