from scripts.record_surface import current, recorded


def test_no_public_name_is_lost():
    assert recorded() - current() == set(), "programs use these: keep them working"


def test_every_public_name_is_on_record():
    assert current() - recorded() == set(), "run scripts/record_surface.py"
