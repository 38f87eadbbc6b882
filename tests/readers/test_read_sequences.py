import bz2
import gzip
import io
import random
import sys

import pytest

from dracula_milp import InputError

RANDOM = random.Random(0)
DNA = ["".join(RANDOM.choices("ACGT", k=130)) for _ in range(3)]
PROTEINS = ["".join(RANDOM.choices("ACDEFGHIKLMNPQRSTVWY", k=130)) for _ in range(3)]
BIOPYTHON_FORMATS = {"genbank": "GenBank", "embl": "EMBL", "pir": "PIR", "clustal": "Clustal", "stockholm": "Stockholm"}


def residues(corpus):
    return ["".join(document) for document in corpus.documents]


def fastq(reads, header="@r{} lane 1", plus="+", quality="I", width=1000):
    def wrapped(line):
        return "\n".join(line[at : at + width] for at in range(0, len(line), width))

    return "".join(
        f"{header.format(i)}\n{wrapped(read)}\n{plus.format(i)}\n{wrapped(quality * len(read))}\n"
        for i, read in enumerate(reads)
    )


def written_by_biopython(sequences, format, molecule="DNA"):
    pytest.importorskip("Bio")
    from Bio import SeqIO
    from Bio.Seq import Seq
    from Bio.SeqRecord import SeqRecord

    records = [
        SeqRecord(
            Seq(letters),
            f"s{i}",
            f"s{i}",
            "made up",
            annotations={"molecule_type": molecule},
            letter_annotations={"phred_quality": [31] * len(letters)},  # written as @
        )
        for i, letters in enumerate(sequences)
    ]
    SeqIO.write(records, file := io.StringIO(), format)
    return file.getvalue()


@pytest.mark.parametrize("name", ["s.fastq", "s.fq.gz", "s_1_sequence.txt", "s"])
@pytest.mark.parametrize(
    "layout",
    [
        {"header": "@M1:7:000-A1:1:1101:{}:1332 1:N:0:ATCACG"},
        {"header": "@SRR1.{} length=130", "plus": "+SRR1.{} length=130"},
        {"quality": "@"},
        {"quality": "+", "width": 60},
        {"quality": ">"},
        {"quality": "#"},
        {"quality": "A", "width": 60},
    ],
    ids=str,
)
def test_fastq(read, layout, name):
    assert residues(read(fastq(DNA, **layout), name)) == DNA


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lambda b: gzip.compress(b[:99]) + gzip.compress(b[99:])])
def test_compressed_fastq(read, pack):
    corpus = read(pack(fastq(DNA).encode()), "reads")
    assert (residues(corpus), corpus.names) == (DNA, ("r0", "r1", "r2"))


@pytest.mark.parametrize("reads", [["", "ACGT", "", "NNAC"], ["ACGT" * 30_000, "AC"], DNA * 200, ["AC.T"], PROTEINS])
def test_fastq_of_any_length_is_found(read, reads):
    assert residues(read(fastq(reads, width=10**6), "reads")) == reads


@pytest.mark.parametrize("name", ["s.fastq", "s"])
@pytest.mark.parametrize("n_lost", [5, 131, 140])
def test_fastq_that_is_cut_short_is_refused(read, n_lost, name):
    with pytest.raises(InputError, match="line 9: this FASTQ read is cut short"):
        read(fastq(DNA)[:-n_lost], name)


@pytest.mark.parametrize("name", ["s.fa", "s.txt", "s.aln", "s"])
@pytest.mark.parametrize("title", ["", "Reads of March\n\n", "; made up\n", "# by: ann\n# n: 2\n", "Title\n=====\n"])
@pytest.mark.parametrize(
    "sequences",
    [DNA, PROTEINS, ["AC..GT-A", "..ACGGTA"], ["mkv..lAAgiw", "MKV-lsagiw*"], ["MKVLAAGIV", "GLSDGEWQL"], ["acgu"]],
    ids=lambda sequences: sequences[0][:8],
)
def test_fasta_is_found(read, sequences, title, name):
    corpus = read(title + "".join(f">seq{i} some kind of sample\n{s}\n" for i, s in enumerate(sequences)), name)
    assert residues(corpus) == [letters.upper() for letters in sequences]
    assert ("are skipped" in read.warnings) == title[:1].isalpha()


@pytest.mark.parametrize("name", ["s.txt", "s", "s.fasta"])
@pytest.mark.parametrize("format", [*BIOPYTHON_FORMATS, "fasta", "fasta-2line", "fastq", "fastq-illumina"])
@pytest.mark.parametrize(("sequences", "molecule"), [(DNA, "DNA"), (PROTEINS, "protein"), (DNA[:1], "DNA")])
def test_each_format_of_biopython(read, sequences, molecule, format, name):
    corpus = read(written_by_biopython(sequences, format, molecule), name)
    assert (residues(corpus), corpus.names) == (sequences, ("s0", "s1", "s2")[: len(sequences)])


@pytest.mark.parametrize("format", BIOPYTHON_FORMATS)
def test_without_biopython_the_remedy_is_named(read, monkeypatch, format):
    content = written_by_biopython(DNA, format)
    monkeypatch.setitem(sys.modules, "Bio.SeqIO", None)
    with pytest.raises(InputError, match=rf"{BIOPYTHON_FORMATS[format]} .*\[bio\]"):
        read(content, "s")


@pytest.mark.parametrize("format", BIOPYTHON_FORMATS)
def test_a_file_that_is_cut_short_is_not_read_in_silence(read, format):
    try:
        read(written_by_biopython(DNA, format).rstrip()[:-25], "s")
    except InputError as error:
        assert BIOPYTHON_FORMATS[format] in str(error)
    else:
        assert "cut short" in read.warnings


@pytest.mark.parametrize("format", [*BIOPYTHON_FORMATS, "swiss", "fastq", "fasta"])
def test_prose_under_a_sequence_format_is_refused(read, format):
    with pytest.raises(InputError, match=r"--format|\[bio\]"):
        read("the kiln is lit\nthe kiln is cold\n", format=format)


def test_short_peptides_under_wordy_headers(read):
    assert residues(read(">the beta chain of a mouse\nmqpgvc\n>the same in a rat\nhqrkrw\n")) == ["MQPGVC", "HQRKRW"]


def test_words_in_fasta_are_announced(read):
    read(">a\nACGT\n\nEnd of the run\n", "s.fa")
    assert "line 4, 'End of the run', is not laid out as residues" in read.warnings
    assert residues(read(">a\nATG GCC TAA\n>b\natg taa\n", "s")) == ["ATGGCCTAA", "ATGTAA"]
    assert not read.warnings


def test_swiss_prot_with_blank_lines(read):
    pytest.importorskip("Bio")
    entry = "ID   X_HUMAN   Reviewed;   4 AA.\nAC   P1;\nSQ   SEQUENCE   4 AA;  9 MW;  0 CRC64;\n     MKVL\n//\n \n\n"
    assert residues(read(entry * 2, "s.dat")) == ["MKVL", "MKVL"]
