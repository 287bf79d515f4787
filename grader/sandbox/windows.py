"""Holds a worker in a job object, which is how Windows limits a process."""

import ctypes
import warnings
from ctypes import byref, c_int64, c_size_t, c_uint32, c_void_p, sizeof
from functools import cache
from typing import Any

# To wait for it, read its times and memory, put it in a job and end it.
_RIGHTS = 0x100000 | 0x400 | 0x10 | 0x100 | 0x1
_EXTENDED_LIMITS = 9
_LIMIT_PROCESSES, _LIMIT_MEMORY, _NO_CRASH_DIALOG, _KILL_ON_CLOSE = 0x8, 0x100, 0x400, 0x2000
_TICKS_PER_SECOND = 10**7
_LONGEST_ENDING_MS = 10_000


class _BasicLimits(ctypes.Structure):
    """JOBOBJECT_BASIC_LIMIT_INFORMATION."""

    _fields_ = (
        ("user_times", c_int64 * 2),
        ("flags", c_uint32),
        ("working_set", c_size_t * 2),
        ("processes", c_uint32),
        ("affinity", c_size_t),
        ("priorities", c_uint32 * 2),
    )


class _Limits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION."""

    _fields_ = (
        ("basic", _BasicLimits),
        ("transfers", c_int64 * 6),
        ("memory", c_size_t),
        ("job_memory_and_peaks", c_size_t * 3),
    )


class _Memory(ctypes.Structure):
    """PROCESS_MEMORY_COUNTERS."""

    _fields_ = (
        ("size_and_faults", c_uint32 * 2),
        ("working_set_and_pools", c_size_t * 6),
        ("committed", c_size_t),
        ("peak", c_size_t),
    )


class JobObject:
    """The worker ends with this process, starts no other, and gets ``memory`` further bytes.

    Only we hold the job's handle, and Windows closes it however we end.
    """

    def __init__(self, pid: int, memory: int) -> None:
        self._process = c_void_p(_call("OpenProcess", _RIGHTS, False, pid))
        self._job = c_void_p()
        try:
            self._limit(memory)
        except OSError as error:
            # A job that we are in ourselves may allow none inside it. The marks do not need one.
            warnings.warn(
                f"Windows refused to limit the process that runs the submitted code ({error}). "
                "Its memory is not limited, and it may go on running if this program is killed.",
                RuntimeWarning,
                stacklevel=1,
            )

    def _limit(self, memory: int) -> None:
        used, limits = _Memory(), _Limits()
        _call("K32GetProcessMemoryInfo", self._process, byref(used), sizeof(used))
        limits.memory = min(used.committed + memory, c_size_t(-1).value)
        limits.basic.processes = 1
        limits.basic.flags = _LIMIT_PROCESSES | _LIMIT_MEMORY | _NO_CRASH_DIALOG | _KILL_ON_CLOSE
        self._job = c_void_p(_call("CreateJobObjectW", None, None))
        _call("SetInformationJobObject", self._job, _EXTENDED_LIMITS, byref(limits), sizeof(limits))
        _call("AssignProcessToJobObject", self._job, self._process)

    def processor_time(self) -> float:
        created, ended, kernel, user = (c_int64() for _ in range(4))
        _call("GetProcessTimes", self._process, *map(byref, (created, ended, kernel, user)))
        return (kernel.value + user.value) / _TICKS_PER_SECOND

    def end(self) -> int:
        """Kill the worker, wait until it has let go of its files, and return its exit code."""
        kernel, code = _kernel(), c_uint32()
        # This fails if it has ended already.
        kernel.TerminateProcess(self._process, 1)
        kernel.WaitForSingleObject(self._process, _LONGEST_ENDING_MS)
        kernel.GetExitCodeProcess(self._process, byref(code))
        for handle in filter(None, (self._job, self._process)):
            kernel.CloseHandle(handle)
        return code.value


@cache
def _kernel() -> Any:
    kernel = vars(ctypes)["WinDLL"]("kernel32", use_last_error=True)
    kernel.OpenProcess.restype = kernel.CreateJobObjectW.restype = c_void_p
    return kernel


def _call(function: str, *arguments: Any) -> int:
    result: int | None = getattr(_kernel(), function)(*arguments)
    if not result:
        raise vars(ctypes)["WinError"](vars(ctypes)["get_last_error"]())
    return result
