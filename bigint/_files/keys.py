"""RSA keys and certificates in PEM, DER and OpenSSH form, which `cryptography` decodes."""

import binascii
import re
from collections.abc import Callable, Iterator

from bigint._core import BigInt
from bigint._files.lines import Refusal

# The labels of each part in OpenSSL's text, in lower case.
OPENSSL_NAMES = {
    "n": ("modulus",),
    "e": ("publicexponent", "exponent"),
    "d": ("privateexponent",),
    "p": ("prime1",),
    "q": ("prime2",),
}

_BEGIN = re.compile(rb"-{4,5} ?BEGIN ")
_END = re.compile(rb"-{4,5} ?END ")
# In authorized_keys and known_hosts, options or a host come first.
_SSH_KEY = re.compile(rb"(?:^|\s)((?:ssh|ecdsa|sk)-[\w@.-]+\s+AAAA\S*)")


def part_called(name: str) -> str | None:
    parts = (part for part, words in OPENSSL_NAMES.items() if name.casefold() in (part, *words))
    return next(parts, None)


def take_key(number: int, line: bytes, rest: Iterator[tuple[int, bytes]]) -> list[bytes] | None:
    """The lines of the key that begins with `line`, if one does."""
    if b"AAAA" in line and (ssh := _SSH_KEY.search(line)):
        return [ssh[1]]
    if not _BEGIN.match(line):
        return None
    lines = [line]
    for _, more in rest:
        if _BEGIN.match(more):
            break
        if more or b":" in lines[-1]:  # a blank line counts only after the headers
            lines.append(more)
        if _END.match(more):
            return lines
    raise Refusal(number, "the key has no END line; the file may be cut short")


def holds(lines: list[bytes], value: BigInt) -> bool:
    """Whether this is the key whose text, with `value` in it, OpenSSL printed beside it."""
    if not _BEGIN.match(lines[0]):
        return False
    if any(b"ENCRYPTED" in line for line in lines[:2]):
        return True  # it cannot be checked, nor read in any other way
    try:
        der = binascii.a2b_base64(b"".join(lines[1:-1]))
    except binascii.Error:
        return False
    return int(abs(value)).to_bytes((value.bit_length() + 7) // 8) in der


def read_part(line: int, data: bytes, part: str) -> BigInt:
    try:
        from cryptography.hazmat.primitives.asymmetric import rsa
    except ImportError:
        raise Refusal(
            line, "reading a key needs a package: pip install 'cryptography>=45'"
        ) from None
    key = _decode(line, data)
    if isinstance(key, rsa.RSAPrivateKey):
        private = key.private_numbers()
        public, parts = private.public_numbers, {"d": private.d, "p": private.p, "q": private.q}
    elif isinstance(key, rsa.RSAPublicKey):
        public, parts = key.public_numbers(), {}
    else:
        raise Refusal(line, f"the key is not an RSA key, but {type(key).__name__}")
    parts |= {"n": public.n, "e": public.e}
    if part not in parts:
        raise Refusal(line, f"a public key has no {part!r}, only 'n' and 'e'")
    try:
        return BigInt(parts[part])
    except OverflowError as error:
        raise Refusal(line, str(error), OverflowError) from None


def _decode(line: int, data: bytes) -> object:
    from cryptography import x509
    from cryptography.exceptions import UnsupportedAlgorithm

    for decoder in _decoders(data):
        try:
            found = decoder(data)
            signed = isinstance(found, x509.Certificate | x509.CertificateSigningRequest)
            return found.public_key() if signed else found  # type: ignore[attr-defined]
        except TypeError:  # which is how a missing password is reported
            raise Refusal(line, "the key is encrypted") from None
        except (ValueError, UnsupportedAlgorithm, x509.InvalidVersion):
            continue
    raise Refusal(line, "this is damaged, or is no key, certificate or request of a known kind")


def _decoders(data: bytes) -> list[Callable[[bytes], object]]:
    """A private key is not validated: that tests its primes, and Ctrl-C would wait for it."""
    from functools import partial

    from cryptography import x509
    from cryptography.hazmat.primitives import serialization as forms

    def private(decoder: Callable[..., object]) -> Callable[[bytes], object]:
        return partial(decoder, password=None, unsafe_skip_rsa_key_validation=True)

    def ssh(text: bytes) -> object:
        found = forms.load_ssh_public_identity(text)
        return found.public_key() if isinstance(found, forms.SSHCertificate) else found

    if data.startswith(b"-----BEGIN OPENSSH"):
        return [private(forms.load_ssh_private_key)]
    if data.startswith(b"---- BEGIN SSH2"):
        return [lambda text: ssh(_as_openssh(text))]
    if _BEGIN.match(data):
        public = [forms.load_pem_public_key, x509.load_pem_x509_certificate, x509.load_pem_x509_csr]
        return [*public, private(forms.load_pem_private_key)]
    if _SSH_KEY.match(data):
        return [ssh]
    public = [forms.load_der_public_key, x509.load_der_x509_certificate, x509.load_der_x509_csr]
    return [*public, private(forms.load_der_private_key)]


def _as_openssh(text: bytes) -> bytes:
    """RFC 4716 wraps the same Base64, below headers that a backslash may continue."""
    lines = text.replace(b"\\\n", b"").split(b"\n")[1:-1]
    return b"ssh-rsa " + b"".join(line for line in lines if b":" not in line)
