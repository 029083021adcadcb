/* What every topic starts with.

   Without __SYNTH_EXACT__ a body has no loop, and allows every behaviour of the real function.
   With it, a body has only behaviours of glibc's function in the "C" locale, with memory to spare.
   There a run is of no use once an unknown value decides anything, so none is ever assumed about. */

typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ssize_t;
typedef struct _IO_FILE FILE;

/* Values that are not modelled. The pointer may be null, or point to outside or escaped memory. */
int __synth_unknown_int(void);
long __synth_unknown_long(void);
size_t __synth_unknown_size(void);
ssize_t __synth_unknown_ssize(void);
void *__synth_unknown_pointer(void);
/* Values that the environment chooses, and that a harness returns from the enclosing function. */
int __synth_input_int(void);
long __synth_input_long(void);

void __synth_assume(int);
/* These bytes can be read, or else the run is undefined. */
void __synth_touch(const void *, size_t);
/* Unknown bytes are written: this many, or any up to the end of the object, or any behind each
   pointer among the variable arguments. */
void __synth_clobber(void *, size_t), __synth_clobber_from(void *), __synth_clobber_variadic(void);
/* The variable arguments are written as scanf writes them. It converts this many at most. */
long __synth_scan(const char *);
/* The variable arguments are used as printf uses them. */
void __synth_format(const char *);
void __synth_copy(void *, const void *, size_t), __synth_fill(void *, int, size_t);
void *__synth_allocate(size_t), __synth_free(void *);
/* The bytes up to the end of the object. */
size_t __synth_remaining(const void *);
/* Outside code may use the pointer from now on; and outside code runs, and returns. */
void __synth_escape(const void *), __synth_outside(void);
void __synth_exit(void), __synth_fail(void), __synth_unsupported(const char *cause);

int __synth_errno;
#define SETS_ERRNO (__synth_errno = __synth_unknown_int())

/* FIND(k, stop) sets k to the least number for which stop holds, and FIND_BELOW(k, n, stop) to n if
   there is none below n. The last evaluation of stop is for that k. The approximation knows only
   whether k is 0, and takes the bound on k from the validity of what stop reads.

   KNOWN states a fact about unknown values, and ONLY_EXACT_IF gives up the other exact runs.
   RETURN_ORDER returns from a comparison, where only the sign of the difference is promised. */
#ifdef __SYNTH_EXACT__
#define FIND(k, stop) for (k = 0; !(stop); k++)
#define FIND_BELOW(k, n, stop) for (k = 0; k < (n) && !(stop); k++)
#define KNOWN(fact) ((void)0)
#define ONLY_EXACT_IF(condition) __synth_assume(condition)
#define RETURN_ORDER(difference) return difference
#else
#define FIND(k, stop) do { \
    k = 0; \
    if (stop) break; \
    k = __synth_unknown_size(); \
    __synth_assume(k > 0); \
    __synth_assume(stop); \
  } while (0)
#define FIND_BELOW(k, n, stop) do { \
    k = 0; \
    if ((n) == 0 || (stop)) break; \
    k = __synth_unknown_size(); \
    __synth_assume(k > 0); \
    __synth_assume(k <= (n)); \
    if (k < (n)) __synth_assume(stop); \
  } while (0)
#define KNOWN(fact) __synth_assume(fact)
#define ONLY_EXACT_IF(condition) ((void)0)
#define RETURN_ORDER(difference) do { \
    int order = __synth_unknown_int(); \
    __synth_assume(difference < 0 ? order < 0 : order > 0); \
    return order; \
  } while (0)
#endif
#define NEVER_EXACT ONLY_EXACT_IF(0)
#define RETURN_BETWEEN(least, most) do { \
    int result = __synth_unknown_int(); \
    KNOWN(result >= (least)); \
    KNOWN(result <= (most)); \
    return result; \
  } while (0)
#define RETURN_AT_LEAST(least) do { \
    int result = __synth_unknown_int(); \
    KNOWN(result >= (least)); \
    return result; \
  } while (0)

/* READS_STRING(s): the string is read, and nothing is learnt from it. */
static void use_as_printf(const char *format, ...) { __synth_format(format); }
#define READS_STRING(s) use_as_printf("%s", s)

/* A buffer of the library's own, which each call fills anew. No exact run can read it. */
static void *own_buffer(void) {
  void *buffer = __synth_unknown_pointer();
#ifndef __SYNTH_EXACT__
  if (buffer) __synth_clobber_from(buffer);
#endif
  return buffer;
}

/* Exact runs open and close nothing, and a standard stream points to an object without bytes. */
#define USES(stream) ONLY_EXACT_IF(__synth_remaining(stream) == 0)
