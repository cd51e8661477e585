"""A throwaway certificate authority."""

import subprocess

NEW_KEY = ("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes")


def _make(folder, name, *options):
    certificate, key = folder / f"{name}.crt", folder / f"{name}.key"
    subprocess.run(["openssl", "req", "-x509", *NEW_KEY, "-subj", f"/CN={name}", "-days", "2",
                    "-out", certificate, "-keyout", key, *options], check=True, capture_output=True)
    return certificate, key


class Authority:
    def __init__(self, folder, name):
        self.folder = folder / name
        self.folder.mkdir()
        self.file, self._key = _make(self.folder, name)

    def issue(self, name, alternative_names=None):
        """Returns the files of a certificate and of its key."""
        return _make(self.folder, name, "-CA", self.file, "-CAkey", self._key,
                     "-addext", "basicConstraints=CA:FALSE",
                     "-addext", f"subjectAltName={alternative_names or 'DNS:' + name}")
