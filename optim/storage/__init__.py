"""Writing that loses nothing: whole files, whole sets of files, and checkpoints."""
