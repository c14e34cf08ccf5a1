"""Man pages and shell completion, from the argument parsers: python -m gismo.cli.manuals DIRECTORY."""

import sys
from importlib import import_module
from pathlib import Path

import shtab
from argparse_manpage.manpage import Manpage

from gismo import __version__
from gismo.cli.main import TOOLS

__all__ = ["write_manuals"]


def write_manuals(share: Path) -> None:
    """Lay the files out as under /usr/share."""
    for tool in TOOLS:
        parser = import_module(f"gismo.cli.{tool.replace('-', '_')}").parser()
        for action in parser._actions:
            if hasattr(action, "takes_path"):
                action.complete = shtab.FILE
        files = {
            f"bash-completion/completions/{tool}": shtab.complete(parser, "bash"),
            f"zsh/site-functions/_{tool}": shtab.complete(parser, "zsh"),
        }
        examples, status = (part.partition(":\n")[2] for part in parser.epilog.split("\n\n"))
        parser.epilog = None
        parser.man_short_description = parser.description.partition(".")[0].lower().replace("cnf", "CNF")
        page = Manpage(parser, _data={"project_name": "gics-gismo", "version": __version__})
        escaped = examples.replace("\\", "\\e").replace("-", "\\-")
        sections = f".SH EXAMPLES\n.nf\n{escaped}\n.fi\n.SH EXIT STATUS\n{status.strip()}\n"
        files[f"man/man1/{tool}.1"] = f"{page}{sections}"
        for name, text in files.items():
            (share / name).parent.mkdir(parents=True, exist_ok=True)
            (share / name).write_text(text)


if __name__ == "__main__":
    write_manuals(Path(sys.argv[1]))
