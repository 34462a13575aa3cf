"""gdb commands for a linfuzz worker, whose threads are fibers that gdb does not know of.

A replay's registers cannot be written, so a suspended fiber is reached by unwinding instead: for
as long as one command runs, the innermost frame is said to return to that fiber's saved registers.
"""

import contextlib
import json
import os
import re
from typing import Iterator, NamedTuple, Optional

import gdb
import gdb.unwinder

OWN_FILE = re.compile(r"(^|/)(fuzz/(runtime|engine|input)|oracles(/shapes)?|stress/life)/"
                      r"(models/)?\w+\.[ch]$")
MAX_FRAMES = 64


class FrameId(NamedTuple):
    sp: gdb.Value
    pc: gdb.Value


class FiberUnwinder(gdb.unwinder.Unwinder):
    def __init__(self) -> None:
        super().__init__("linfuzz fibers")
        self.saved: Optional[gdb.Value] = None
        self.running_sp = 0

    def __call__(self, frame: "gdb.PendingFrame") -> Optional["gdb.UnwindInfo"]:
        if self.saved is None or int(frame.read_register("rsp")) != self.running_sp:
            return None
        stack_pointer = (self.saved + 1).cast(frame.read_register("rsp").type)
        # gdb stops at a caller whose stack lies below its callee's, so ours is put just below it.
        caller = frame.create_unwind_info(FrameId(stack_pointer - 8, frame.read_register("rip")))
        caller.add_saved_register("rsp", stack_pointer)
        for field in self.saved.type.target().fields():
            caller.add_saved_register(field.name, self.saved[field.name])
        return caller


UNWINDER = FiberUnwinder()


def runtime_variable(name: str) -> gdb.Value:
    """The target may have a variable of the same name."""
    for symbol in [gdb.lookup_global_symbol(name), *gdb.lookup_static_symbols(name)]:
        if symbol and OWN_FILE.search(symbol.symtab.filename):
            return symbol.value()
    raise gdb.GdbError("This program has no fibers. For real threads, use `info threads`.")


def users_frames(frame: Optional[gdb.Frame]) -> list[gdb.Frame]:
    frames: list[gdb.Frame] = []
    while frame and len(frames) < MAX_FRAMES:
        source = frame.find_sal().symtab
        if source and not OWN_FILE.search(source.filename) and os.path.exists(source.fullname()):
            frames.append(frame)
        frame = frame.older()
    return frames


def describe(frame: gdb.Frame) -> str:
    position = frame.find_sal()
    return f"{frame.name()} at {os.path.basename(position.symtab.filename)}:{position.line}"


class Fiber:
    def __init__(self, value: gdb.Value, state: gdb.Value) -> None:
        self.value = value
        self.bit = 1 << int(value["id"])
        self.name = runtime_variable("names")[value["id"]].string()
        self.running = bool(state["executing"]) and state["current"] == value.address
        sets = [("waiting", "blocked"), ("parked", "spinning"), ("live", "ready")]
        states = [word for field, word in sets if int(state[field]) & self.bit]
        self.state = "running" if self.running else states[0] if states else "ended"

    @contextlib.contextmanager
    def frames(self) -> Iterator[list[gdb.Frame]]:
        """Its frames in the target's code, innermost first, good until the block ends."""
        selected = gdb.selected_frame()
        try:
            yield [] if self.state == "ended" else users_frames(self.innermost_frame())
        finally:
            UNWINDER.saved = None
            gdb.invalidate_cached_frames()
            selected.select()

    def innermost_frame(self) -> Optional[gdb.Frame]:
        if self.running:
            return gdb.newest_frame()
        UNWINDER.running_sp = int(gdb.newest_frame().read_register("rsp"))
        UNWINDER.saved = self.value["saved"]
        gdb.invalidate_cached_frames()
        frame = gdb.newest_frame()
        while frame and int(frame.read_register("rsp")) == UNWINDER.running_sp:
            frame = frame.older()
        return frame


def started_fibers() -> list[Fiber]:
    values, state = runtime_variable("fibers"), runtime_variable("state")
    started = int(state["started"]) | int(state["live"])
    count = values.type.range()[1] + 1
    return [Fiber(values[i], state) for i in range(count) if started >> i & 1]


def print_stack(frames: list[gdb.Frame]) -> None:
    for number, frame in enumerate(frames):
        print(f"    #{number} {describe(frame)}")


class FibersCommand(gdb.Command):
    """List the target's threads and where each stands.
Usage: fibers [bt]
With bt, show each one's stack."""

    def invoke(self, argument: str, from_tty: bool) -> None:
        if argument not in ("", "bt"):
            raise gdb.GdbError("Usage: fibers [bt]")
        for fiber in started_fibers():
            with fiber.frames() as frames:
                place = describe(frames[0]) if frames and not argument else ""
                mark = "*" if fiber.running else " "
                print(f"{mark} {fiber.name:5} {fiber.state:9} {place}".rstrip())
                print_stack(frames if argument else [])


class FiberCommand(gdb.Command):
    """Show one thread's stack, or run a command in one of its frames.
Usage: fiber NAME [[FRAME] COMMAND]
For example: fiber T1 1 info locals"""

    def invoke(self, argument: str, from_tty: bool) -> None:
        words = re.fullmatch(r"(\S+)\s*(\d*)\s*(.*)", argument)
        fibers = {fiber.name: fiber for fiber in started_fibers()}
        if not words or words[1] not in fibers:
            raise gdb.GdbError(f"Name one of these threads: {', '.join(fibers)}.")
        number = int(words[2] or 0)
        with fibers[words[1]].frames() as frames:
            if number >= len(frames):
                raise gdb.GdbError(f"{words[1]} has {len(frames)} frames in the target's code.")
            if words[2] or words[3]:
                frames[number].select()
                gdb.execute(words[3] or "frame")
            else:
                print_stack(frames)


class TargetFrameCommand(gdb.Command):
    """Select the innermost frame that is in the target's code."""

    def invoke(self, argument: str, from_tty: bool) -> None:
        frames = users_frames(gdb.newest_frame()) if gdb.selected_thread() else []
        if frames:
            frames[0].select()
            gdb.execute("frame")


class BreakAtFailureCommand(gdb.Command):
    """Stop where linfuzz notices the failure."""

    def invoke(self, argument: str, from_tty: bool) -> None:
        gdb.Breakpoint("linfuzz_failure")


class BreakAtAccessesCommand(gdb.Command):
    """Stop on the innermost line of each of the report's stacks."""

    def invoke(self, argument: str, from_tty: bool) -> None:
        with open(os.environ["LINFUZZ_REPORT"], encoding="utf-8") as report:
            stacks = json.load(report).get("stacks", [])
        innermost = [stack["frames"][0] for stack in stacks if stack["frames"]]
        for file, line in {(f["file"], f["line"]) for f in innermost if f.get("line")}:
            gdb.Breakpoint(source=os.path.basename(file), line=line)


gdb.unwinder.register_unwinder(None, UNWINDER, replace=True)
FibersCommand("fibers", gdb.COMMAND_STACK)
FiberCommand("fiber", gdb.COMMAND_STACK)
TargetFrameCommand("target-frame", gdb.COMMAND_STACK)
BreakAtFailureCommand("break-at-failure", gdb.COMMAND_BREAKPOINTS)
BreakAtAccessesCommand("break-at-accesses", gdb.COMMAND_BREAKPOINTS)
