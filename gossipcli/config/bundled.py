"""The configs that come with the package."""

from pathlib import Path


def bundled() -> dict[str, Path]:
    """The bundled configs by name. A wheel has their folder inside the package, and a checkout beside it."""
    package = Path(__file__).parents[1]
    folder = package / "configs" if (package / "configs").is_dir() else package.parent / "configs"
    return {path.stem: path for path in sorted(folder.glob("[!.]*.yaml"))}
