"""The hash that names TeX jobs, cache entries and embedded files."""

import hashlib

_HEX_DIGITS = 32


def digest(*parts: bytes | str) -> str:
    """A hash of the parts, in hex. Each is hashed alone first, so that their boundaries count."""
    whole = hashlib.sha256()
    for part in parts:
        content = part.encode(errors="surrogatepass") if isinstance(part, str) else part
        whole.update(hashlib.sha256(content).digest())
    return whole.hexdigest()[:_HEX_DIGITS]
