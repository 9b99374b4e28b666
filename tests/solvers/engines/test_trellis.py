import differential
import samples


def test_tables_against_brute_force():
    for seed in range(360):
        differential.check_engines(samples.sample(seed), ("trellis",))


def test_certificates_against_brute_force(tmp_path):
    for seed in range(500, 590):
        differential.check_certificates(samples.sample(seed), ("trellis",), tmp_path / "c", plain=seed % 2)
