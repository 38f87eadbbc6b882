"""What is written to disk: the saved format, exports and tables, each written safely."""
