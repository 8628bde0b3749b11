from pathlib import Path

import pytest

from dripkit.runs.folders import Folder


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def lock(monkeypatch, locked, *, shares_writing):
    """As Windows has it, a file that is open elsewhere can be read, but not moved or removed."""

    def guard(method):
        real = getattr(Path, method)

        def guarded(path, *arguments, **options):
            reading = method == "open" and (shares_writing or arguments[:1] in [("r",), ("rb",)])
            if locked in (path, *arguments) and not reading:
                raise PermissionError(13, "Permission denied", str(locked))
            return real(path, *arguments, **options)

        monkeypatch.setattr(Path, method, guarded)

    for method in ("open", "rename", "replace", "unlink"):
        guard(method)


@pytest.mark.parametrize("shares_writing", [False, True])
@pytest.mark.parametrize("name", ["replaced.csv", "removed.csv", "edited.csv"])
def test_a_locked_file_is_found_before_anything_changes(
    tmp_path, monkeypatch, name, shares_writing
):
    kept = ["a.csv", "notes.csv", "edited.csv", "replaced.csv"]
    Folder(tmp_path, "run").write(dict.fromkeys([*kept, "removed.csv"], "old"))
    for edited in ("notes.csv", "edited.csv"):
        (tmp_path / edited).write_text("mine", encoding="utf-8")
    before = contents(tmp_path)
    with monkeypatch.context() as patch:
        lock(patch, tmp_path / name, shares_writing=shares_writing)
        with pytest.raises(PermissionError, match=f"open in another program.*{name}"):
            Folder(tmp_path, "run").write(dict.fromkeys(kept, "new"))
    assert contents(tmp_path) == before

    Folder(tmp_path, "run").write(dict.fromkeys(kept, "new"))
    assert (tmp_path / "edited-yours.csv").read_bytes() == b"mine"
    assert not (tmp_path / "removed.csv").exists()
