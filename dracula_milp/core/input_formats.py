"""The choices of --format."""

TABLE_FORMATS = ("csv", "tsv")
JSON_FORMATS = ("jsonl", "json")
SEQUENCE_FORMATS = ("fasta", "fastq", "genbank", "embl", "swiss", "pir", "clustal", "stockholm")
INPUT_FORMATS = ("text", *TABLE_FORMATS, *JSON_FORMATS, *SEQUENCE_FORMATS)
