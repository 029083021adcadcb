/* Writing to streams and to strings. */

#define PRINTS(format) __synth_format(format), SETS_ERRNO

int printf(const char *format, ...) {
  PRINTS(format);
  return __synth_unknown_int();
}

int fprintf(FILE *stream, const char *format, ...) {
  USES(stream), PRINTS(format);
  return __synth_unknown_int();
}

int dprintf(int descriptor, const char *format, ...) {
  PRINTS(format);
  return __synth_unknown_int();
}

/* Stores what fits of a text, and gives its whole length, or a negative number. */
static int store(char *to, size_t size) {
  int length = __synth_unknown_int();
  if (size == 0) return length;
#ifdef __SYNTH_EXACT__
  __synth_clobber(to, size);
#else
  size_t kept = __synth_unknown_size();
  KNOWN(kept < size);
  if (length < 0) return __synth_clobber(to, kept + 1), length;
  KNOWN(kept == ((size_t)length < size ? (size_t)length : size - 1));
  __synth_clobber(to, kept);
  to[kept] = 0;
#endif
  return length;
}

int snprintf(char *to, size_t size, const char *format, ...) { return PRINTS(format), store(to, size); }
int sprintf(char *to, const char *format, ...) { return NEVER_EXACT, PRINTS(format), store(to, __SIZE_MAX__); }

/* The pointers in a va_list have escaped, and `%n` writes through them. */
#define PRINTS_LIST(format) READS_STRING(format), SETS_ERRNO, __synth_outside()

int vprintf(const char *format, __builtin_va_list list) {
  PRINTS_LIST(format);
  return __synth_unknown_int();
}

int vfprintf(FILE *stream, const char *format, __builtin_va_list list) { return vprintf(format, list); }
int vsnprintf(char *to, size_t size, const char *format, __builtin_va_list list) { return PRINTS_LIST(format), store(to, size); }
int vsprintf(char *to, const char *format, __builtin_va_list list) { return vsnprintf(to, __SIZE_MAX__, format, list); }

int putchar(int c) {
  SETS_ERRNO;
  int result = __synth_unknown_int();
  KNOWN(result == -1 || result == (unsigned char)c);
  return result;
}

int fputc(int c, FILE *stream) { return USES(stream), putchar(c); }
int putc(int c, FILE *stream) { return fputc(c, stream); }
int putc_unlocked(int c, FILE *stream) { return fputc(c, stream); }
int _IO_putc(int c, FILE *stream) { return fputc(c, stream); }
int putchar_unlocked(int c) { return putchar(c); }

int puts(const char *s) {
  READS_STRING(s), SETS_ERRNO;
  RETURN_AT_LEAST(-1);
}

int fputs(const char *s, FILE *stream) { return USES(stream), puts(s); }

void perror(const char *s) {
  if (s) READS_STRING(s);
  SETS_ERRNO;
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream) {
  if (size == 0 || count == 0) return 0;
  USES(stream), __synth_touch(items, size * count), SETS_ERRNO;
  size_t written = __synth_unknown_size();
  KNOWN(written <= count);
  return written;
}

int fflush(FILE *stream) {
  if (stream) USES(stream);
  SETS_ERRNO;
  RETURN_BETWEEN(-1, 0);
}
