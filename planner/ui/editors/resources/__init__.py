"""The Resources and Changeovers pages."""
