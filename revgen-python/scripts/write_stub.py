"""Writes python/revgen/presets.pyi from the installed package. Run it after adding a preset."""

import pathlib

from revgen import _native, presets


def stub() -> str:
    bases = {name: getattr(presets, name).__base__.__name__ for name in _native.PRESETS}
    text = "from ._bits.bit_generator import BitGenerator\nfrom ._bits.originals import "
    text += ", ".join(sorted(set(bases.values()) - {"BitGenerator"})) + "\n\n"
    return text + "".join(f"class {name}({base}): ...\n" for name, base in bases.items())


if __name__ == "__main__":
    (pathlib.Path(__file__).parents[1] / "python/revgen/presets.pyi").write_text(stub())
