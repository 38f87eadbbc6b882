"""Text that only looks like another format stays plain text."""

import pytest

from dracula_milp import InputError

LOOKALIKES = {
    "quoted mail": "> is the kiln lit?\nYes\n> and the glaze?\nDone\n",
    "mail with a greeting": "Hi Ann,\n\n> shall we fire it on 3 May\nYes.\n\nThanks\nBo\n",
    "mail with short quotes": ">ready\nyes\n>when\ntomorrow\n",
    "shouted mail": "> is it lit\nYES\n> are you sure about that\nOK\n",
    "nested quotes": ">> lit\n> no\nagreed\n",
    "all quoted": "> the kiln is lit\n> the kiln is cold\n",
    "mail with numbers": ">1. Fire the kiln\nDone\n>2. Glaze\nLater\n",
    "mail that spells DNA": "> which pet\ncat\n> and what for the door\ntag\n",
    "mail about a sequence": "Here it is:\n>seq1\nACGTACGTACGTACGT\nTell me what you think.\n",
    "a board": ">>12345\nthis\n>>12346\nlol\n",
    "a prompt": ">>> x\nTrue\n>>> y\nNone\n",
    "messages": "@ann the kiln is lit\n@bo thanks\n@cy see you\n@di later\n",
    "messages with votes": "@ann lunch\nyes\n+1\nsure\n@bo tea\nno\n+1\nok\n",
    "messages with a plus": "@ann\nhello\n+\nworld\n",
    "messages with cats": "@ann which pet\ncat\n+1 to that\nand a dog\n",
    "a diff": "@@ -1,2 +1,2 @@\n-old\n+new\n same\n",
    "dated log": "[2020-01-01 10:00:00] lit\n[2020-01-01 10:00:05] cold\n",
    "levelled log": '[INFO] {"a": 1}\n[WARN] {"a": 2}\n',
    "numbered log": "[1] lit\n[2] cold\n",
    "numbered log of objects": '[1] {"a": "lit"}\n[2] {"a": "cold"}\n',
    "kernel log": "[    0.000000] boot\n[    0.100000] up\n",
    "R's output": '[1] "the kiln is lit"\n[1] "the kiln is cold"\n',
    "braced log": "{main} the kiln is lit\n{pool-1} the kiln is cold\n",
    "log with fields first": '{"pid": 1} the kiln is lit\n{"pid": 2} the kiln is cold\n',
    "log with quoted tags": '["main"] the kiln is lit\n["pool"] the kiln is cold\n',
    "lists of numbers": "[0.5, 1.5]\n[2, 3]\n",
    "mail in capitals": ">FIRE IT\nIT IS LIT\n>GLAZE\nWE HAVE SEEN IT\n",
    "Python's dicts": "{'a': 'lit'}\n{'a': 'cold'}\n",
    "subtitles": "{0}{25}the kiln is lit\n{26}{50}it is cold\n",
    "settings": "[kiln]\nheat = 3\n",
    "log that starts with an empty list": "[]\nthe kiln is lit\n",
    "prose about formats": "LOCUS of control is a notion.\nID   cards are needed; bring one\nCLUSTAL is a program\n",
    "quoted speech": '"Hello"\n"Yes" "No"\nshe said\n',
}


@pytest.mark.parametrize("repeats", [1, 3000])
@pytest.mark.parametrize("name", ["notes", "notes.txt"])
@pytest.mark.parametrize("kind", LOOKALIKES)
def test_lookalikes_stay_plain_text(read, kind, name, repeats):
    text = LOOKALIKES[kind] * repeats
    assert read(text, name).documents == [line.split() for line in text.splitlines() if line]
    assert "read as" not in read.warnings


def test_content_that_is_sure_outweighs_an_ending_and_is_announced(read):
    assert read("@r\nACGT\n+\nIIII\n", "reads.fasta").documents == [list("ACGT")]
    assert "read as fastq, judging by its content; pass --format fasta" in read.warnings


def test_a_near_miss_is_announced(read):
    read("ORIGIN\n        1 acgt\n//\n", "plasmid.gb")
    assert "does not start as genbank does" in read.warnings
    read(">a\n" + "ACGT" * 15 + "\n\nEnd of the run\n")
    assert "only some of its lines are FASTA" in read.warnings
    read('{"text": "a"}\n{"text": "b"}\nTraceback:\n')
    assert "only some of its lines are JSON" in read.warnings


def test_a_refusal_says_that_the_format_was_guessed(read):
    with pytest.raises(InputError, match="taken for json by its content"):
        read('{"ts": 1, "level": "info"}\n{"ts": 2, "level": "info"}\n', "app.log")
