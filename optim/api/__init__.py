"""The names for Python programs and notebooks. They run the same code as the commands."""
