"""`config` and `completion`."""

from treereview.cli.arguments import Parser
from treereview.cli.command import Command, Task


def _config(parser: Parser) -> None:
    parser.add_argument("--path", action="store_true", help="only print where the file goes")


def _completion(parser: Parser) -> None:
    parser.add_argument("shell", choices=["bash", "zsh", "fish"], help="the shell that you use")


COMMANDS = (
    Command(
        "config",
        Task.SET_UP,
        "print a file of settings to start from: keys, theme, defaults",
        "> config.toml",
        "config:config",
        _config,
    ),
    Command(
        "completion",
        Task.SET_UP,
        "print a script that lets Tab complete commands and options",
        "bash >> ~/.bashrc",
        "completion:completion",
        _completion,
    ),
)
