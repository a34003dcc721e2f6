import pytest

from negotiation import encryption


def test_only_the_same_secret_key_decrypts(settings):
    token, fingerprint = encryption.encrypt(b"seal key"), encryption.key_fingerprint()
    assert encryption.decrypt(token) == b"seal key"
    settings.SECRET_KEY = "another"
    assert encryption.key_fingerprint() != fingerprint
    with pytest.raises(encryption.Undecryptable):
        encryption.decrypt(token)
