"""What finds compressions: the annealers."""
