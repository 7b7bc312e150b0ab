import moivre
from moivre.proofs.kernel import spelling
from moivre.proofs.kernel.verification import verify


def test_a_proof_replays_once_flints_own_printing_is_used_up(monkeypatch):
    monkeypatch.setattr(spelling, "_leaked", 0)
    result = moivre.prove(r"A^{(m)}_x = \frac{i}{i^{(m)}} A_x", "udd")
    monkeypatch.setattr(spelling, "LEAK_BUDGET", 0)
    verify(result.certificate)
    assert moivre.prove(r"(IA)_y = \ddot a_y - d (I\ddot a)_y").verdict == "proved"
    assert moivre.prove(r"(IA)_y = \ddot a_y - i (I\ddot a)_y").verdict == "refuted"
