"""From files to a Corpus: bytes to text, then one small module per format."""
