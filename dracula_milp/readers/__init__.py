"""From files to a Corpus. ``guessing`` describes each file, and a strict reader for its format takes that."""
