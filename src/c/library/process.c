/* The end of the program, its environment, and the control flow that is not modelled. */

/* Functions without a body may set errno too. */
int *__errno_location(void) { return __synth_escape(&__synth_errno), &__synth_errno; }

void abort(void) { __synth_exit(); }
void exit(int status) { __synth_exit(); }
void _exit(int status) { __synth_exit(); }
void _Exit(int status) { __synth_exit(); }
void quick_exit(int status) { __synth_exit(); }
void __builtin_trap(void) { __synth_exit(); }
void __builtin_unreachable(void) { __synth_touch(0, 1), __synth_exit(); }

void __assert(const char *condition, const char *file, int line) { __synth_fail(); }
void __assert_fail(const char *condition, const char *file, unsigned line, const char *function) { __synth_fail(); }
void __assert_perror_fail(int error, const char *file, unsigned line, const char *function) { __synth_fail(); }

char *getenv(const char *name) { return READS_STRING(name), __synth_unknown_pointer(); }

size_t __ctype_get_mb_cur_max(void) {
#ifdef __SYNTH_EXACT__
  return 1;
#else
  RETURN_BETWEEN(1, 16);
#endif
}

#define UNSUPPORTED(T, name, shown, parameters) T name parameters { __synth_unsupported(shown); return (T)0; }
#define JUMP(name) UNSUPPORTED(void, name, "`longjmp`", (void *target, int value))
#define NAMED(T, name, parameters) UNSUPPORTED(T, name, "`" #name "`", parameters)

UNSUPPORTED(int, setjmp, "`setjmp`", (void *target))
UNSUPPORTED(int, _setjmp, "`setjmp`", (void *target))
UNSUPPORTED(int, sigsetjmp, "`setjmp`", (void *target, int saves_mask))
UNSUPPORTED(int, __sigsetjmp, "`setjmp`", (void *target, int saves_mask))
JUMP(longjmp) JUMP(_longjmp) JUMP(siglongjmp) JUMP(__longjmp_chk)
NAMED(int, getcontext, (void *context))
NAMED(int, setcontext, (const void *context))
NAMED(int, swapcontext, (void *from, const void *to))
NAMED(void, makecontext, (void *context, void *function, int count, ...))

NAMED(int, pthread_create, (void *thread, const void *attributes, void *function, void *argument))
NAMED(int, thrd_create, (void *thread, void *function, void *argument))
NAMED(int, timer_create, (int clock, void *event, void *timer))
NAMED(int, clone, (void *function, void *stack, int flags, void *argument, ...))
NAMED(int, fork, (void))
NAMED(int, vfork, (void))

NAMED(int, atexit, (void *function))
NAMED(int, at_quick_exit, (void *function))
NAMED(int, on_exit, (void *function, void *argument))
NAMED(int, __cxa_atexit, (void *function, void *argument, void *library))

/* With such a stream, any output may change the program's memory. */
NAMED(FILE *, fmemopen, (void *buffer, size_t size, const char *mode))
NAMED(FILE *, open_memstream, (char **buffer, size_t *size))
NAMED(FILE *, fopencookie, (void *cookie, const char *mode, void *functions))

/* The handlers 0 and 1 are SIG_DFL and SIG_IGN. */
#define SIGNAL(name) \
  void *name(int number, void *handler) { \
    if (handler != 0 && handler != (void *)1) __synth_unsupported("a signal handler"); \
    return SETS_ERRNO, __synth_unknown_pointer(); \
  }
SIGNAL(signal) SIGNAL(sigset) SIGNAL(bsd_signal) SIGNAL(sysv_signal) SIGNAL(__sysv_signal)

int sigaction(int number, const void *action, void *former) {
  if (action) __synth_unsupported("`sigaction`");
  if (former) __synth_clobber_from(former);
  SETS_ERRNO;
  RETURN_BETWEEN(-1, 0);
}
