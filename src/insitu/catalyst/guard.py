"""Stands between Catalyst and a user's script. It is compiled into the plug-in.

On its own, Catalyst prints an exception on every rank and carries on, lets sys.exit end the
solver, and aborts when it renders without a display. Here each entry into a script ends with all
ranks agreeing on whether it failed, before any of them goes on to the collective extractors.
"""
import ast
import ctypes
import functools
import importlib
import importlib.util
import logging
import os
import sys
import traceback
from typing import Any, Callable, Optional

from paraview import catalyst, servermanager, simple
from paraview.catalyst import detail, importers, v2_internals

RENDERING_CALLS = ("Render", "RenderAllViews", "SaveScreenshot", "SaveAllScreenshots",
                   "SaveAnimation", "ExportView", "WriteImage", "StillRender")

# True if any rank passed a message. The plug-in puts its collective version here.
any_rank_failed: Callable[[Optional[str]], bool] = bool


class Mistake(Exception):
    """A fault of the script that its message explains without a traceback."""


class Reported(Exception):
    """Tells Catalyst of a failure that the plug-in already knows."""


@functools.lru_cache(maxsize=None)
def display_problem() -> Optional[str]:
    importlib.import_module("vtkmodules.vtkRenderingOpenGL2")
    window = importlib.import_module("vtkmodules.vtkRenderingCore").vtkRenderWindow()
    if not window.IsA("vtkXOpenGLRenderWindow"):
        return None
    open_display = ctypes.CDLL("libX11.so.6").XOpenDisplay
    open_display.restype = ctypes.c_void_p
    # The connection stays open: Xvfb resets, and turns ranks away, when its last client leaves.
    if open_display(None) is not None:
        return None
    # With a dead display, even making a view that is never rendered would abort.
    display = os.environ.pop("DISPLAY", None)
    return f"the display {display} cannot be opened" if display else "DISPLAY is not set"


def require_display() -> None:
    if display_problem():
        raise Mistake(f"it renders pictures, but {display_problem()}. Start the run under "
                      "'xvfb-run -a', or use a ParaView built with OSMesa or EGL.")


def precede(owner: Any, name: str, preparation: Callable[[], Any]) -> None:
    function = getattr(owner, name)

    @functools.wraps(function)
    def prepared(*arguments: Any, **keywords: Any) -> Any:
        preparation()
        return function(*arguments, **keywords)
    setattr(owner, name, prepared)


def register_extractor(extractor: Any, register: Callable[[Any], None]) -> None:
    if extractor.Producer.SMProxy.IsA("vtkSMViewProxy"):
        require_display()
    register(extractor)


def explain(error: BaseException) -> str:
    if isinstance(error, Mistake):
        return str(error)
    ours = (__name__, "<frozen ", v2_internals.__file__, importlib.__file__, ast.__file__)
    frames = [frame for frame in traceback.extract_tb(error.__traceback__)
              if not frame.filename.startswith(ours)]
    lines = traceback.format_list(frames[-8:]) + traceback.format_exception_only(type(error), error)
    return "\n" + "".join(lines).rstrip()


def guarded(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        result, failure = None, None
        try:
            result = function(*arguments)
        except BaseException as error:
            failure = explain(error).encode(errors="backslashreplace").decode()
        if any_rank_failed(failure):
            raise Reported()
        return result
    return call


def renders(call: ast.Call) -> bool:
    """Finds the usual ways to render before the run has touched its output folder."""
    name = getattr(call.func, "id", getattr(call.func, "attr", ""))
    if name == "CreateExtractor" and call.args:
        return getattr(call.args[0], "value", None) in ("PNG", "JPG")
    return name in RENDERING_CALLS


def check_source(path: str) -> None:
    with open(path, "rb") as file:
        source = file.read()
    compile(source, path, "exec")
    for node in ast.walk(ast.parse(source, path)):
        if isinstance(node, ast.FunctionDef) and node.name == "DoCoProcessing":
            raise Mistake("it has the form that ParaView wrote before version 5.9. Export it "
                          "again with File > Save Catalyst State.")
        if isinstance(node, ast.Call) and renders(node):
            require_display()


def register(path: str, register_package: Callable[[str], str]) -> str:
    if os.path.isdir(path) or path.lower().endswith(".zip"):
        return register_package(path)
    if not path.endswith(".py"):
        raise Mistake("its name must end in .py. Export it with File > Save Catalyst State.")
    check_source(path)
    sys.path.append(os.path.dirname(path))
    importers.install_pathfinder()
    # Under its own name, a script such as signal.py would be mistaken for Python's module.
    return str(importers.add_file(path, "catalyst_script"))


def create_producer(name: str, create: Callable[[str], Any]) -> Any:
    producer = create(name)
    # It would warn whenever it is given the same time twice, as at the start and with Live.
    producer.GetClientSideObject().AddObserver("WarningEvent", lambda *_: None)
    return producer


def connect_channel(sources: dict[tuple[str, str], Any]) -> None:
    """Refuses a script that would read a file or an empty source instead of the flow."""
    if any(detail.IsInsituInput(name) for name, _ in sources):
        return
    for (name, _), source in sources.items():
        if "TrivialProducer" in source.GetXMLName() or "Reader" in source.GetXMLName():
            raise Mistake(f"its input is named '{name}', but the flow arrives as 'grid'. Give "
                          "that source registrationName='grid'.")
    detail.CreateProducer("grid")  # without one, Catalyst warns at every step


def load(name: str, validate: Callable[[str], Any]) -> Any:
    known = set(simple.GetSources())
    script: Any = importlib.import_module(name)
    connect_channel({key: source for key, source in simple.GetSources().items()
                     if key not in known})
    if not hasattr(script, "options"):
        script.options = catalyst.Options()
    # A path from the machine where the script was exported means nothing here.
    folder = os.path.normpath(script.options.ExtractsOutputDirectory or ".")
    if os.path.isabs(folder) or folder.split(os.sep)[0] == os.pardir:
        folder = "."
    script.options.ExtractsOutputDirectory = folder
    return validate(name)


def print_unless_reported(kind: type[BaseException], error: BaseException, trace: Any) -> None:
    if kind is not Reported:
        traceback.print_exception(kind, error, trace)


def install() -> None:
    sys.dont_write_bytecode = True
    sys.excepthook = print_unless_reported
    if importlib.util.find_spec("mpi4py"):
        # Messages that a failed script leaves behind must not reach the solver.
        mpi: Any = importlib.import_module("mpi4py.MPI")
        mpi.COMM_WORLD = mpi.COMM_WORLD.Dup()
    if catalyst.log_level() < logging.INFO:
        # Catalyst's trace of each call would cost more than copying the fields, and go unseen.
        v2_internals.log = v2_internals.log_level = lambda *_: None
    for name in RENDERING_CALLS:
        if hasattr(simple, name):
            precede(simple, name, require_display)
    precede(servermanager, "_create_view", display_problem)
    detail.CreateProducer = functools.partial(create_producer, create=detail.CreateProducer)
    detail.RegisterExtractor = functools.partial(
        register_extractor, register=detail.RegisterExtractor)
    v2_internals.register_module = functools.partial(
        register, register_package=v2_internals.register_module)
    v2_internals.import_and_validate = functools.partial(
        load, validate=v2_internals.import_and_validate)
    for name in ("register_module", "import_and_validate", "do_request_data_description",
                 "do_catalyst_initialize", "do_catalyst_execute", "do_catalyst_finalize"):
        setattr(v2_internals, name, guarded(getattr(v2_internals, name)))


install()
