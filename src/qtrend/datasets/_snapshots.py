"""Find, download and verify the pinned files behind the case studies."""

import hashlib
import os
from dataclasses import dataclass
from http.client import responses
from pathlib import Path
from time import sleep

HOST = "https://raw.githubusercontent.com"
TIMEOUT_SECONDS = 20.0
PAUSES_SECONDS = (2.0, 6.0)
_PASSING_STATUSES = {408, 429, 500, 502, 503, 504}


class DataUnavailableError(FileNotFoundError):
    """A snapshot is not on this machine and could not be downloaded."""

    _reason = "it could not be downloaded"  # for the banner, so it holds no path of this machine


class CorruptDataError(ValueError):
    """A file has a snapshot's name but not its contents."""


@dataclass(frozen=True)
class Snapshot:
    folder: str  # repository/commit/path on HOST
    name: str
    sha256: str

    @property
    def url(self) -> str:
        return f"{HOST}/{self.folder}/{self.name}"


_NOAA = "Thet-Wai-123/Ocean-Temperature-Analysis/373c07f8ab1bbad4fe060242d415c27b6e9dafb1/data"
_ENTSOE = "Glytsos/Illuminator/c2449760ba14fdb29d060d408a81983578597383/Penelope/CSV"

NOAA_LAND = Snapshot(
    f"{_NOAA}/Land",
    "aravg.mon.land.90S.90N.v6.0.0.202502.asc.txt",
    "2ec9590dd20bac45b0d4d3936ba2781647b54c70ca877b08c7229cd0804decc0",
)
NOAA_LAND_OCEAN = Snapshot(
    f"{_NOAA}/Land_Ocean",
    "aravg.mon.land_ocean.90S.90N.v6.0.0.202502.asc.txt",
    "440460aa644e0fd9dd12568d287a1bd80f7b9166ab8225219b5c8b8e98f0d22d",
)
RED_ELECTRICA = Snapshot(
    "0227lia/spain-electricity-demand-platform/c12422a913baa766220268cd23910e414556f484/data/raw",
    "ree_demand_daily.json",
    "a0bb94d4113a901acda8652e5f13a50b9beda67e6904e32393f9bc251b7f6a2b",
)
ENTSOE_2022 = Snapshot(
    _ENTSOE, "Spain2022.csv", "728e275710e5522b7f4162e131de07fb5706be57c88e59aef860c98d73e38049"
)
ENTSOE_2023 = Snapshot(
    _ENTSOE, "Spain2023.csv", "f97896d0f29a7631ba134fa8e51bdfdc64d4e6bb6ea2fb763a46abb644c92fba"
)
ANA_MORPARA = Snapshot(
    "msuassuna/PreveCotas/6ad9248269d3c4e5e425d6411531678e69eddd42/dadosHidroWeb/46360000",
    "vazoes_T_46360000.zip",
    "77ed48f32a05e6e038b253a7690475f9282020f4dcd94a45f64116d86ddb37f4",
)


def find(snapshot: Snapshot) -> Path | None:
    """The verified copy in QTREND_DATA, or else in the cache; None if neither has one."""
    if folder := os.environ.get("QTREND_DATA"):
        path = Path(folder).expanduser() / snapshot.name
        if path.is_file():
            return _verified(path, snapshot)
    path = _cache_folder() / snapshot.name
    return _verified(path, snapshot) if path.is_file() else None


def fetch(snapshot: Snapshot) -> Path:
    """A verified copy of the snapshot, downloaded if this machine has none."""
    if path := find(snapshot):
        return path
    if os.environ.get("QTREND_OFFLINE", "").strip().lower() not in ("", "0", "false", "no"):
        raise _unavailable(snapshot, "QTREND_OFFLINE forbids downloading it", "Unset it")
    return _download(snapshot)


def _download(snapshot: Snapshot) -> Path:
    import pooch

    # Pooch writes to a temporary file and renames it only once the hash matches.
    store = pooch.Pooch(_cache_folder(), "", {snapshot.name: snapshot.sha256})
    store.urls[snapshot.name] = snapshot.url
    logger = pooch.get_logger()
    was_disabled, logger.disabled = logger.disabled, True  # its log would put paths in notebooks
    try:
        downloader = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)
        tries = 1
        while True:
            try:
                return Path(store.fetch(snapshot.name, downloader=downloader))
            except OSError as error:  # every error of requests is one too
                cause, may_pass = _diagnose(error)
                if not may_pass or tries > len(PAUSES_SECONDS):
                    raise _unavailable(
                        snapshot,
                        f"the download failed{f' {tries} times' if tries > 1 else ''}: {cause}",
                        "Check the connection and that the cache can be written,",
                        detail=f" ({error})",
                    ) from error
            sleep(PAUSES_SECONDS[tries - 1])
            tries += 1
    except ValueError as error:
        raise CorruptDataError(
            f"The download from {snapshot.url} does not have the pinned SHA-256 hash, so it was "
            "discarded. Try again from another network, or set QTREND_DATA to a folder that "
            f"holds a good copy of {snapshot.name}."
        ) from error
    finally:
        logger.disabled = was_disabled


def _diagnose(error: OSError) -> tuple[str, bool]:
    """The cause in plain words, and whether another try could succeed."""
    from requests import exceptions

    if not isinstance(error, exceptions.RequestException):
        return f"the cache cannot be written ({error.strerror or type(error).__name__})", False
    if isinstance(error, exceptions.HTTPError) and error.response is not None:
        status = error.response.status_code
        answer = f"the server answered {status} {responses.get(status, '')}".strip()
        return answer, status in _PASSING_STATUSES
    if isinstance(error, exceptions.SSLError):
        return "no secure connection could be made", False
    # Requests reports a stall in the middle of a file as a ConnectionError.
    if isinstance(error, exceptions.Timeout) or "timed out" in str(error):
        return "the connection timed out", True
    if isinstance(error, exceptions.ChunkedEncodingError):
        return "the connection broke off", True
    if isinstance(error, exceptions.ProxyError):
        return "the proxy did not connect to the server", True
    if isinstance(error, exceptions.ConnectionError):
        return "the server could not be reached", True
    return type(error).__name__, False


def _cache_folder() -> Path:
    if folder := os.environ.get("QTREND_CACHE"):
        return Path(folder).expanduser()
    import pooch

    return Path(pooch.os_cache("qtrend"))


def _verified(path: Path, snapshot: Snapshot) -> Path:
    with path.open("rb") as file:
        if hashlib.file_digest(file, "sha256").hexdigest() != snapshot.sha256:
            raise CorruptDataError(
                f"{path} does not have the pinned SHA-256 hash: it is damaged or another "
                "release. Move or delete it, then run `python -m qtrend.datasets` to download "
                "the pinned snapshot."
            )
    return path


def _unavailable(
    snapshot: Snapshot, reason: str, first_step: str, detail: str = ""
) -> DataUnavailableError:
    folder = os.environ.get("QTREND_DATA")
    searched = f"QTREND_DATA ({folder}) or the cache" if folder else "the cache"
    error = DataUnavailableError(
        f"{snapshot.name} is not in {searched} ({_cache_folder()}), and {reason}{detail}. "
        f"{first_step} and run `python -m qtrend.datasets`; or save {snapshot.url} in a folder and "
        "set QTREND_DATA to that folder. qtrend.datasets.twin gives a simulated stand-in."
    )
    error._reason = reason
    return error
