"""Which system calls a worker may make. The system's libseccomp compiles the filter."""

from __future__ import annotations

import ctypes
import errno
import os
import socket
import struct
import tempfile

_ALLOW = 0x7FFF0000
_REFUSE = 0x00050000
_EQUAL, _MASKED_EQUAL = 4, 7
_CLONE_THREAD = 0x10000
_PR_SET_SECCOMP, _MODE_FILTER = 22, 2

# Computing, and using the files that Landlock allows. Not among them: sockets, new processes,
# tracing, shared memory, io_uring, and anything else that reaches another process.
_ALLOWED = """
read write readv writev pread64 pwrite64 lseek close close_range dup dup2 dup3 pipe pipe2 sendfile
creat stat lstat fstat newfstatat statx statfs fstatfs access faccessat faccessat2
readlink readlinkat getdents getdents64 getcwd chdir fchdir mkdir mkdirat rmdir unlink unlinkat
rename renameat renameat2 ftruncate fsync fdatasync umask listxattr llistxattr flistxattr
mmap munmap mremap mprotect madvise brk msync mbind get_mempolicy membarrier
futex set_robust_list set_tid_address rseq sched_yield sched_getaffinity sched_getparam getcpu
sched_getscheduler sched_get_priority_max sched_get_priority_min restart_syscall exit exit_group
rt_sigaction rt_sigprocmask rt_sigreturn rt_sigsuspend rt_sigtimedwait sigaltstack pause
alarm setitimer getitimer nanosleep clock_nanosleep clock_gettime clock_getres gettimeofday time
poll ppoll select pselect6 epoll_create epoll_create1 epoll_ctl epoll_wait epoll_pwait eventfd2
getpid getppid gettid getuid geteuid getgid getegid getgroups getpgrp getrlimit getrusage times
uname sysinfo getrandom wait4 waitid getsockname getsockopt recvfrom
"""
# Landlock does not govern these, and to refuse them would break copying a scratch file.
_IGNORED = "chmod fchmod fchmodat utime utimes utimensat futimesat flock"
# Before its third version, Landlock sees no write in O_TRUNC, which empties a file. So that flag
# must come with a mode that writes. The fourth mode, 3, asks for no right that Landlock could deny.
_OPENING = 3 | os.O_TRUNC
_MODES = (os.O_RDONLY, os.O_WRONLY, os.O_RDWR, os.O_WRONLY | os.O_TRUNC, os.O_RDWR | os.O_TRUNC)
# F_DUPFD, F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_DUPFD_CLOEXEC; not F_SETOWN, which sends signals.
_FCNTLS = (0, 1, 2, 3, 4, 1030)
# TCGETS, TIOCGWINSZ, FIONBIO, FIONCLEX, FIOCLEX.
_IOCTLS = (0x5401, 0x5413, 0x5421, 0x5450, 0x5451)


class Filter:
    """Built once in the server; ``enter`` confines a forked worker."""

    def __init__(self, *, signals_are_scoped: bool) -> None:
        library = ctypes.CDLL("libseccomp.so.2")
        library.seccomp_init.restype = ctypes.c_void_p
        context = ctypes.c_void_p(library.seccomp_init(_REFUSE | errno.EPERM))

        def rule(name: str, action: int = _ALLOW, *condition: int) -> None:
            number = library.seccomp_syscall_resolve_name(name.encode())
            test = struct.pack("IIQQ", *condition) if condition else None
            # A negative number is a call that this processor does not have.
            if number >= 0 and library.seccomp_rule_add_array(
                context, ctypes.c_uint32(action), number, int(bool(test)), test
            ):
                raise OSError(f"libseccomp refuses the rule for {name}")

        for name in _ALLOWED.split() + (["kill", "tgkill"] if signals_are_scoped else []):
            rule(name)
        for name in _IGNORED.split():
            rule(name, _REFUSE | 0)
        for mode in _MODES:
            rule("open", _ALLOW, 1, _MASKED_EQUAL, _OPENING, mode)
            rule("openat", _ALLOW, 2, _MASKED_EQUAL, _OPENING, mode)
        for command in _FCNTLS:
            rule("fcntl", _ALLOW, 1, _EQUAL, command, 0)
        for command in _IOCTLS:
            rule("ioctl", _ALLOW, 1, _EQUAL, command, 0)
        rule("prlimit64", _ALLOW, 0, _EQUAL, 0, 0)
        rule("socketpair", _ALLOW, 1, _MASKED_EQUAL, 0xF, socket.SOCK_STREAM)
        rule("sendto", _ALLOW, 4, _EQUAL, 0, 0)
        rule("clone", _ALLOW, 0, _MASKED_EQUAL, _CLONE_THREAD, _CLONE_THREAD)
        # The filter cannot read clone3's flags. Told that it does not exist, libc uses clone.
        rule("clone3", _REFUSE | errno.ENOSYS)

        with tempfile.TemporaryFile(buffering=0) as file:
            if library.seccomp_export_bpf(context, file.fileno()):
                raise OSError("libseccomp cannot compile the filter")
            file.seek(0)
            program = file.read()
        library.seccomp_release(context)
        self._instructions = ctypes.create_string_buffer(program)
        self._program = struct.pack("HP", len(program) // 8, ctypes.addressof(self._instructions))
        self._prctl = ctypes.CDLL(None, use_errno=True).prctl

    def enter(self) -> None:
        if self._prctl(_PR_SET_SECCOMP, ctypes.c_ulong(_MODE_FILTER), self._program):
            raise OSError(ctypes.get_errno(), "the kernel refuses the seccomp filter")
