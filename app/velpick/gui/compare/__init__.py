"""The Compare workspace: panels of several measures, the cuts through them, and their figures."""
