"""Where the official dictionaries are published, and where fetched ones are kept."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from naaccr_codegen.engine.resources import DICTIONARIES

#: Version 22 did away with the default user dictionary.
DEFAULT_USER_VERSIONS = frozenset(map(str, range(100, 220)))
#: One for all versions.
SITE_CODES_FILE = "naaccr-site-codes.json"


@dataclass(frozen=True)
class Published:
    """One file. Without a hash it is unpinned; without a URL it is not in the catalog."""

    name: str
    url: str | None = None
    sha256: str | None = None


@dataclass(frozen=True)
class CodebookSource:
    """The repository that the codebooks are made from. The hash is that of the files we use."""

    archive: Published
    versions: tuple[str, ...]
    #: The versions for which it also has code lists.
    lists: tuple[str, ...]
    #: By version, the archives of later commits. They have no hash, and no lists for the version.
    unpinned: Mapping[str, Published] = field(default_factory=dict)

    @property
    def all_versions(self) -> list[str]:
        return sorted({*self.versions, *self.unpinned})

    def why_not(self, version: str) -> str:
        known = ", ".join(map(short_version, self.all_versions))
        return f"version {short_version(version)} has no codebook; only {known} have one"


#: By version: the base dictionary, then any default user dictionary.
Catalog = Mapping[str, tuple[Published, ...]]


def base_file(version: str) -> str:
    return f"naaccr-dictionary-{version}.xml"


def default_user_file(version: str) -> str:
    return f"user-defined-{base_file(version)}"


def codebook_file(version: str) -> str:
    return f"naaccr-codebook-{version}.json"


def cache_folder() -> Path:
    import platformdirs

    return platformdirs.user_cache_path("naaccr-codegen", appauthor=False) / "dictionaries"


def catalog_table() -> Mapping[str, Any]:
    from naaccr_codegen.engine.toml import parse_toml

    path = DICTIONARIES / "catalog.toml"
    return parse_toml(path.read_text(encoding="utf-8"), str(path))


def read_codebook_source() -> CodebookSource:
    table = catalog_table()["codebook"]
    archive = Published("pages of the codebook", table["url"], table["digest"])
    unpinned = {
        version: Published(f"pages of version {short_version(version)}'s codebook", url)
        for version, url in table["unpinned"].items()
    }
    return CodebookSource(archive, tuple(table["versions"]), tuple(table["lists"]), unpinned)


def read_site_codes_source() -> Published:
    table = catalog_table()["site-codes"]
    return Published(table["url"].rpartition("/")[2], table["url"], table["sha256"])


def version_of_site_codes(sha256: str) -> str | None:
    """The version that an edition of the tables was written for, if it is the pinned edition."""
    table = catalog_table()["site-codes"]
    return table["version"] if sha256 == table["sha256"] else None


def read_catalog() -> Catalog:
    table = catalog_table()
    catalog = {}
    for version, entry in table["versions"].items():
        hashes = {base_file(version): entry.get("sha256")}
        if "default_user_sha256" in entry:
            hashes[default_user_file(version)] = entry["default_user_sha256"]
        commit = entry.get("commit", table["commit"])
        catalog[version] = tuple(
            Published(name, table["url"].format(commit=commit, file=name), sha256)
            for name, sha256 in hashes.items()
        )
    return catalog


def never_published(version: str) -> bool:
    """Whether no `fetch` can get a version. One after the catalog's last may have come since."""
    published = read_catalog()
    return version not in published and version < max(published)


def why_unpublished(version: str) -> str:
    known = ", ".join(map(short_version, read_catalog()))
    return f"no dictionary is published for version {short_version(version)}, only for {known}"


def short_version(version: str) -> str:
    """260 as people say it, 26."""
    return version[:2] if version.endswith("0") else f"{version[:2]}.{version[2:]}"
