/* Reading from streams and from strings. */

void free(void *);

int getchar(void) {
  SETS_ERRNO;
  int c = __synth_input_int();
  __synth_assume(c >= -1);
  __synth_assume(c <= 255);
  return c;
}

int fgetc(FILE *stream) { return USES(stream), getchar(); }
int getc(FILE *stream) { return fgetc(stream); }
int getc_unlocked(FILE *stream) { return fgetc(stream); }
int _IO_getc(FILE *stream) { return fgetc(stream); }
int getchar_unlocked(void) { return getchar(); }

/* After it, the next character would no longer be the environment's choice. */
int ungetc(int c, FILE *stream) {
  NEVER_EXACT, SETS_ERRNO;
  return c == -1 || __synth_unknown_int() ? -1 : (unsigned char)c;
}

char *fgets(char *to, int size, FILE *stream) {
  if (size <= 0) return 0;
  USES(stream), SETS_ERRNO;
#ifdef __SYNTH_EXACT__
  __synth_clobber(to, size);
  return __synth_unknown_pointer();
#else
  size_t length = __synth_unknown_size();
  KNOWN(length < (size_t)size);
  __synth_clobber(to, length);
  if (length == 0 && size > 1 || __synth_unknown_int()) return 0;
  to[length] = 0;
  return to;
#endif
}

size_t fread(void *items, size_t size, size_t count, FILE *stream) {
  if (size == 0 || count == 0) return 0;
  USES(stream), SETS_ERRNO;
  size_t bytes = size * count, done = __synth_unknown_size();
  KNOWN(done <= count);
#ifndef __SYNTH_EXACT__
  bytes = __synth_unknown_size();
  KNOWN(bytes <= size * count);
#endif
  __synth_clobber(items, bytes);
  return done;
}

ssize_t getdelim(char **line, size_t *size, int delimiter, FILE *stream) {
  NEVER_EXACT, SETS_ERRNO;
  if (!line || !size) return -1;
  if (__synth_unknown_int()) {
    if (*size) free(*line);
    *size = __synth_unknown_size();
    *line = __synth_unknown_int() ? __synth_allocate(*size) : 0;
  }
  if (!*line) return *size = __synth_unknown_size(), -1;
  ssize_t length = __synth_unknown_ssize();
  KNOWN(length >= 0 && (size_t)length <= *size);
  __synth_clobber(*line, length);
  if (length == 0 || __synth_unknown_int()) return -1;
  KNOWN((size_t)length < *size);
  (*line)[length] = 0;
  return length;
}

ssize_t getline(char **line, size_t *size, FILE *stream) { return getdelim(line, size, '\n', stream); }

/* Numbers from standard input are inputs of a run. */
#ifdef __SYNTH_EXACT__
#define SCANS_NUMBERS(format) return SETS_ERRNO, __synth_scan(format)
#else
#define SCANS_NUMBERS(format) do { \
    __synth_touch(format, 1), SETS_ERRNO; \
    long most = __synth_scan(format); \
    RETURN_BETWEEN(-1, most); \
  } while (0)
#endif

/* Nothing tells whether the arguments fit the format. */
#define SCANS(format, writes) do { \
    NEVER_EXACT, __synth_touch(format, 1), SETS_ERRNO, writes; \
    RETURN_AT_LEAST(-1); \
  } while (0)

/* glibc's headers rename these. */
#define SCANNERS(prefix) \
  int prefix##scanf(const char *format, ...) { SCANS_NUMBERS(format); } \
  int prefix##fscanf(FILE *stream, const char *format, ...) { SCANS(format, __synth_clobber_variadic()); } \
  int prefix##sscanf(const char *s, const char *format, ...) { \
    __synth_touch(s, 1); \
    SCANS(format, __synth_clobber_variadic()); \
  } \
  int prefix##vscanf(const char *format, __builtin_va_list list) { SCANS(format, __synth_outside()); } \
  int prefix##vfscanf(FILE *stream, const char *format, __builtin_va_list list) { SCANS(format, __synth_outside()); } \
  int prefix##vsscanf(const char *s, const char *format, __builtin_va_list list) { \
    __synth_touch(s, 1); \
    SCANS(format, __synth_outside()); \
  }
SCANNERS()
SCANNERS(__isoc99_)
