"""All guesses about a file. ``describe`` gives their outcome as plain data, with a warning for each."""
