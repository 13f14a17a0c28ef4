"""A blueprint as a map from path to content. Nothing here touches the output folder."""

import ast
import hashlib
import traceback
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2

from naaccr_codegen.engine import quoting, runtime_files
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.engine.manifest import MANIFEST, with_manifest
from naaccr_codegen.engine.output import Folder
from naaccr_codegen.engine.resources import TEMPLATES
from naaccr_codegen.engine.standard import Blueprint, Output, Standard
from naaccr_codegen.engine.user_templates import (
    EXTRA,
    PROJECT,
    SUFFIX,
    user_templates,
)
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.findings import located

_BUILT_IN = "builtin/"


def environment(*folders: Path) -> jinja2.Environment:
    """A Jinja environment with our filters. The first folder that has a template wins."""
    env = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folders, encoding="utf-8-sig"),
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    env.filters.update(quoting.FILTERS)
    return env


def render_package(
    standard: Standard[Any],
    blueprint: Blueprint,
    package: str,
    outputs: Mapping[str, Output],
    templates: Path | None = None,
) -> dict[str, bytes]:
    """The files of these outputs, and those that the user's templates add."""
    context = {
        **blueprint.context,
        "package": package,
        "package_version": blueprint.version,
        "summary": blueprint.summary,
    }
    texts: dict[str, str] = {}
    paths: list[str] = []
    runtime: list[str] = []
    for output in outputs.values():
        context |= output.context
        texts |= output.files
        paths += output.templates
        runtime += output.runtime
    chosen = _Templates(standard.name, templates)
    # Python comes last, since it alone may refuse a dictionary.
    others = (name for name in reversed(standard.targets) if name not in outputs)
    chosen.fall_back_on(standard.output(name, blueprint).context for name in others)
    if runtime:
        texts["py.typed"] = ""
        if chosen.has_users_python:  # It may import in any way.
            texts |= runtime_files.all_of(runtime)
    ours = {*texts, *paths}
    texts |= chosen.render(paths, context, beside=texts)
    additions = {path: texts.pop(path) for path in texts.keys() - ours}
    if runtime:
        texts |= runtime_files.reached_from(texts)
    texts = {path: _stamped(path, text) for path, text in texts.items()} | additions
    about = {
        "standard": standard.name,
        "package": package,
        "inputs": [{"file": Path(i.name).name, "sha256": i.sha256} for i in blueprint.inputs],
    }
    return with_manifest(texts, about | chosen.about())


def project_around(
    output: Path,
    blueprint: Blueprint,
    package: str,
    templates: Path | None = None,
    requires: Sequence[str] = (),
) -> Folder:
    """The files that make the folder around a package installable with pip."""
    name = package.replace("_", "-").strip("-")
    context = {
        "name": name,
        "package": package,
        "version": blueprint.version,
        "requires": requires,
        "summary": blueprint.summary,
    }
    chosen = _Templates(PROJECT, templates)
    texts = chosen.render(["pyproject.toml"], context, beside=[package])
    files = with_manifest(texts, {"project": name, **chosen.about()})
    # pip leaves its own files here, so the folder is not ours alone.
    return Folder(output / name, files, exclusive=False)


class _Templates:
    """One of our template folders, with the user's overrides and additions."""

    def __init__(self, kind: str, folder: Path | None) -> None:
        self._env = environment(TEMPLATES / kind)
        self._paths = user_templates(folder, kind) if folder else {}
        self._sources = {name: _read(path) for name, path in self._paths.items()}
        self.has_users_python = any(name.endswith(f".py{SUFFIX}") for name in self._paths)
        if self._paths and (ours := self._env.loader):
            # Under `builtin/`, an override can include the template that it replaces.
            loaders = [
                jinja2.FunctionLoader(self._load),
                jinja2.PrefixLoader({_BUILT_IN[:-1]: ours}),
            ]
            self._env.loader = jinja2.ChoiceLoader([*loaders, ours])

    def fall_back_on(self, contexts: Iterator[Mapping[str, Any]]) -> None:
        """Let the user's templates name the variables of these, which are made only if need be."""
        if self._paths:
            self._env.context_class = _falling_back(self._paths, contexts)

    def _load(self, name: str) -> tuple[str, str, None] | None:
        return (self._sources[name], str(self._paths[name]), None) if name in self._paths else None

    def about(self) -> dict[str, object]:
        """What the manifest says of the user's templates."""
        listed = [
            {"file": name, "sha256": hashlib.sha256(source.encode()).hexdigest()}
            for name, source in sorted(self._sources.items())
        ]
        return {"templates": listed} if listed else {}

    def render(
        self, paths: Sequence[str], context: Mapping[str, Any], beside: Collection[str]
    ) -> dict[str, str]:
        """These paths and the user's additions, which must not clash with those or `beside`."""
        texts: dict[str, str] = {}
        for name in [
            *(path + SUFFIX for path in paths),
            *(n for n in self._paths if n.startswith(EXTRA)),
        ]:
            base = name.rpartition("/")[2]
            if base.startswith("_") and not base.startswith("__"):
                continue  # It holds macros for other templates.
            path = name.removeprefix(EXTRA).removesuffix(SUFFIX)
            if name.startswith(EXTRA) and (other := _clash(path, [MANIFEST, *beside, *texts])):
                raise CodegenError(
                    f"{self._paths[name]}: {other} is generated already. Give this file another "
                    f"name; or, to override a template, move it out of {EXTRA}"
                )
            texts[path] = self._text(name, context)
            _check_python(path, texts[path], self._paths.get(name))
        return texts

    def _text(self, name: str, context: Mapping[str, Any]) -> str:
        try:
            text = self._env.get_template(name).render(context)
            text.encode()  # A lone surrogate fails here, where the template is known.
        except Exception as error:
            # A template can raise anything. Without one of the user's, the fault is ours.
            if not self._paths:
                raise
            raise CodegenError(self._explained(name, error)) from None
        return text

    def _explained(self, name: str, error: Exception) -> str:
        # Jinja rewrites tracebacks so that they hold the templates' own files and lines.
        frames = traceback.extract_tb(error.__traceback__)
        places = [(f.filename, f.lineno) for f in frames if f.filename.endswith(SUFFIX)]
        theirs = [place for place in places if Path(place[0]) in self._paths.values()]
        file, line = (theirs or places or [(str(self._paths.get(name, name)), None)])[-1]
        if isinstance(error, jinja2.TemplateNotFound):
            cause = f"there is no template {error.name}"
        elif isinstance(error, jinja2.TemplateError):
            cause = str(error.message)
        else:
            cause = f"{type(error).__name__}: {error}"
        return located(cause, file, line)


def _falling_back(
    of_user: Collection[str], contexts: Iterator[Mapping[str, Any]]
) -> type[jinja2.runtime.Context]:
    found: dict[str, Any] = {}
    refusals: list[str] = []

    class Context(jinja2.runtime.Context):
        def resolve_or_missing(self, key: str) -> Any:
            value, name = super().resolve_or_missing(key), self.name or ""
            if value is not jinja2.utils.missing or not (
                name in of_user or name.startswith(_BUILT_IN)
            ):
                return value
            try:
                while key not in found and (more := next(contexts, None)) is not None:
                    found.update(more)
            except CodegenError as error:
                refusals.append(error.message)
            # Jinja also asks for names that a template goes on to set, so only a use may fail.
            return found.get(key, self.environment.undefined(refusals[0]) if refusals else value)

    return Context


def _read(path: Path) -> str:
    file = InputFile.read(path)
    try:
        return file.text()
    except ReadError as error:
        raise ReadError(file.name, error.line, "save the template as UTF-8") from None


def _clash(path: str, others: Collection[str]) -> str | None:
    """A path that is the same where case does not count, or that holds it or lies in it."""
    own = f"{path.lower()}/"
    for other in others:
        if own.startswith(f"{other.lower()}/") or other.lower().startswith(own):
            return other
    return None


def _stamped(path: str, text: str) -> str:
    """Mark Python and TOML as generated. The templates of other languages do that themselves."""
    if path.endswith(".py"):
        # A formatter or a linter's fix would make `--check` fail.
        return f"# {quoting.STAMP}\n# fmt: off\n# ruff: noqa\n{text}"
    if path.endswith(".toml") and quoting.STAMP not in text:
        return f"# {quoting.STAMP}\n{text}"
    return text


def _check_python(path: str, text: str, template: Path | None = None) -> None:
    if not path.endswith(".py"):
        return
    try:
        ast.parse(text, path)
    except (SyntaxError, ValueError) as error:  # Python 3.10 raises ValueError for a NUL.
        place = f"{path}:{getattr(error, 'lineno', None) or 1}"
        cause = f"the generated {place} is not Python: {getattr(error, 'msg', error)}"
        raise CodegenError(f"{template}: {cause}" if template else cause) from None
