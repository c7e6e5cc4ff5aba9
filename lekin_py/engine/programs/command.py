"""From the command that a user types to the words that start the program. No shell is involved."""

import os
import re
import shlex
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from lekin_py.model.errors import InputError

_INTERPRETER = re.compile(
    r"(pythonw?|pyw?|pypy|uv|javaw?|kotlin|scala|groovy|node|deno|bun|ruby|perl|php|lua|luajit|julia|rscript|octave"
    r"|tclsh|swift|go|runghc|racket|dotnet|mono|wine|sh|bash|dash|zsh|ksh|pwsh|powershell|cscript|env)[0-9.]*(\.exe)?",
    re.IGNORECASE,
)
_SCRIPT_SUFFIXES = {".py", ".jar", ".js", ".mjs", ".rb", ".pl", ".php", ".lua", ".jl", ".r", ".sh", ".ps1", ".tcl"}
_CLASS_PATH_FLAGS = {"-cp", "-classpath", "--class-path"}
_FLAGS_WITH_A_VALUE = {"-X", "-W", "-r", "--require", "--with", "-ExecutionPolicy", *_CLASS_PATH_FLAGS}
_CODE_FLAGS = {"-m", "-c"}
_IS_WINDOWS = os.name == "nt"


@dataclass(frozen=True)
class Invocation:
    """How to start a program. The protocol's two arguments go between `start` and the user's own `arguments`."""

    program: Path
    """The file that is run: the script, if an interpreter is given one."""
    start: tuple[str, ...]
    arguments: tuple[str, ...]


def split_command(command: str, windows: bool = _IS_WINDOWS) -> list[str]:
    """Split a command into words as a shell would. On Windows a backslash and an apostrophe are ordinary characters."""
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if windows:
        words.escape, words.quotes = "", '"'
    try:
        return list(words)
    except ValueError as error:
        raise InputError(f"the command {command} cannot be split into words: {str(error).lower()}") from None


def quoted(word: str) -> str:
    """The word, in quotes if `split_command` would otherwise take it apart."""
    return (f'"{word}"' if " " in word else word) if _IS_WINDOWS else shlex.quote(word)


def invocation_of(command: str) -> Invocation:
    """Find the program and the script that a command names. Raises `InputError` if one is missing.

    Their paths are made absolute, since the program will run in a folder of its own.
    """
    if "\0" in command:
        raise InputError("a command cannot hold a null character")
    words = _words(command)
    if not words or not words[0]:
        raise InputError("the program's command is missing; give one like 'python my.py'")
    words = [*_interpreter_for(words[0]), *words]
    executable = _executable(words[0])
    place = _place_of_script(words)
    if not place:
        return Invocation(executable, (str(executable),), tuple(words[1:]))
    script = None if words[place - 1] in _CODE_FLAGS else _file(words[place])
    if script is None and words[place - 1] not in _CODE_FLAGS and _has_script_suffix(words[place]):
        raise InputError(f"{words[place]}: there is no such script")
    flags = (_class_path(words[at]) if words[at - 1] in _CLASS_PATH_FLAGS else words[at] for at in range(1, place))
    start = str(executable), *flags, str(script or words[place])
    return Invocation(script or executable, start, tuple(words[place + 1 :]))


def _words(command: str) -> list[str]:
    return [command.strip()] if _file(command.strip()) else split_command(command)


def own_file_of(command: str) -> Path | None:
    """The script or the program that a command names by its path. None if it runs only what is installed."""
    invocation = invocation_of(command)
    is_interpreter = len(invocation.start) > 1 and str(invocation.program) == invocation.start[0]
    return None if is_interpreter or invocation.program not in map(_file, _words(command)) else invocation.program


def with_own_file_at(command: str, copy: Path) -> str:
    """The command for a copy of its `own_file_of`, which has the same name in another folder."""
    words = split_command(command)
    place = next((place for place, word in enumerate(words) if re.split(r"[/\\]", word)[-1] == copy.name), None)
    return " ".join(map(quoted, [str(copy)] if place is None else [*words[:place], str(copy), *words[place + 1 :]]))


def _file(word: str) -> Path | None:
    """The absolute path of the file that a word names, or None.

    Links are not followed: a virtual environment's Python is one.
    """
    try:
        path = Path(word).expanduser().absolute()
        return path if path.is_file() else None
    except (OSError, RuntimeError):
        return None


def _interpreter_for(word: str) -> list[str]:
    """The words to put before a script that is named alone and cannot start by itself."""
    if (file := _file(word)) is None or (not _IS_WINDOWS and os.access(file, os.X_OK) and _has_shebang(file)):
        return []
    return {".py": [sys.executable], ".jar": ["java", "-jar"]}.get(file.suffix.lower(), [])


def _has_shebang(file: Path) -> bool:
    try:
        with file.open("rb") as content:
            return content.read(2) == b"#!"
    except OSError:
        return False


def _executable(word: str) -> Path:
    """The program that a word names, on PATH or as a file."""
    file = _file(word)
    if found := shutil.which(word) or (file and shutil.which(file)):
        return Path(found).absolute()
    if file:
        raise InputError(f"{word}: this file is not executable; make it so, or put its interpreter before it")
    raise InputError(f"{word}: there is no such program, here or on PATH (a path with spaces needs quotes)")


def _place_of_script(words: list[str]) -> int:
    """Which of the words is the script that an interpreter is given; 0 if the first is the program itself."""
    if not _is_interpreter(words[0]):
        is_script = len(words) > 1 and _has_script_suffix(words[1]) and _file(words[1])
        return 1 if is_script and not _has_script_suffix(words[0]) else 0
    for place, word in enumerate(words[1:], 1):
        is_flag = word.startswith("-") or words[place - 1] in _FLAGS_WITH_A_VALUE
        if not (is_flag or (word == "run" and not _file(word)) or _is_interpreter(word)):
            return place
    return 0


def _is_interpreter(word: str) -> bool:
    return bool(_INTERPRETER.fullmatch(Path(word).name))


def _has_script_suffix(word: str) -> bool:
    return Path(word).suffix.lower() in _SCRIPT_SUFFIXES


def _class_path(entries: str) -> str:
    return os.pathsep.join(str(Path(entry).absolute()) for entry in entries.split(os.pathsep))
