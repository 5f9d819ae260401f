"""Execute every notebook in a fresh kernel. With --save, write the outputs back.

A notebook fails if a cell raises or writes to standard error, as a warning does. What is saved
holds no timings and no paths of this machine, so the same data gives the same files.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

HERE = Path(__file__).resolve().parent


def execute(path: Path, save: bool) -> str | None:
    """Run one notebook, and return what is wrong with it, if anything."""
    notebook = nbformat.reads(path.read_text(encoding="utf-8"), 4)  # type: ignore[no-untyped-call]
    metadata = dict(notebook.metadata)
    with tempfile.TemporaryDirectory() as sockets:
        kernel = AsyncKernelManager(transport="ipc", ip=f"{sockets}/kernel")
        client = NotebookClient(notebook, km=kernel, timeout=1800, record_timing=False)
        try:
            client.execute(cwd=HERE, cleanup_kc=True)
        except CellExecutionError as error:
            return str(error)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                return f"a cell wrote to standard error:\n{output.text}"
            for local in (str(HERE.parent), tempfile.gettempdir()):
                shown = output.get("text") or output.get("data", {}).get("text/html", "")
                if f"{local}/" in shown:
                    return f"an output names {local}"
    if save:
        notebook.metadata = metadata  # without this Python's version
        nbformat.write(notebook, path)  # type: ignore[no-untyped-call]
    return None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--save", action="store_true", help="write the outputs back")
    save = parser.parse_args().save
    failed = False
    for path in sorted(HERE.glob("*.ipynb")):
        began = time.monotonic()
        problem = execute(path, save)
        print(
            f"{'FAIL' if problem else 'ok':4} {path.name} {time.monotonic() - began:.0f}s",
            flush=True,
        )
        if problem:
            print(problem, file=sys.stderr)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
