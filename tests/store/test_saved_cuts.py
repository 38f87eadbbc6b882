from pathlib import Path

from dracula_milp import load, save, verify

SAMPLE = Path(__file__).with_name("cuts-version-1.json")


def test_a_version_1_certificate_with_derivation_cuts_still_proves_its_bound(tmp_path):
    save(load(SAMPLE), tmp_path / "again.json")

    for result in (load(SAMPLE), load(tmp_path / "again.json")):
        assert len(result.certificate.cuts) > 0
        assert result.compression.decode() == [list("aabaabaax")]
        assert verify(result).certified_bound == result.certified_bound > 7  # the plain relaxation is below 7
