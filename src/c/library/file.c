/* Opening, closing and positioning streams, and the files behind descriptors. */

static int status(void) {
  SETS_ERRNO;
  RETURN_BETWEEN(-1, 0);
}

FILE *tmpfile(void) { return NEVER_EXACT, SETS_ERRNO, __synth_unknown_pointer(); }
FILE *fdopen(int descriptor, const char *mode) { return READS_STRING(mode), tmpfile(); }
FILE *fopen(const char *path, const char *mode) { return READS_STRING(path), fdopen(0, mode); }
FILE *freopen(const char *path, const char *mode, FILE *stream) { return fdopen(0, mode) ? stream : 0; }
int fclose(FILE *stream) { return NEVER_EXACT, status(); }
int remove(const char *path) { return READS_STRING(path), status(); }
int rename(const char *from, const char *to) { return READS_STRING(from), remove(to); }

/* Seeking back would make the environment repeat itself. */
int fseek(FILE *stream, long offset, int origin) { return NEVER_EXACT, status(); }
int fsetpos(FILE *stream, const void *position) { return NEVER_EXACT, SETS_ERRNO, __synth_unknown_int(); }
void rewind(FILE *stream) { NEVER_EXACT, SETS_ERRNO; }

int fgetpos(FILE *stream, void *position) {
  NEVER_EXACT, __synth_clobber_from(position);
  return SETS_ERRNO, __synth_unknown_int();
}

long ftell(FILE *stream) {
  USES(stream), SETS_ERRNO;
  long position = __synth_unknown_long();
  KNOWN(position >= -1);
  return position;
}

int feof(FILE *stream) { return USES(stream), __synth_unknown_int(); }
int ferror(FILE *stream) { return feof(stream); }
void clearerr(FILE *stream) { USES(stream); }

int fileno(FILE *stream) {
  USES(stream), SETS_ERRNO;
  RETURN_AT_LEAST(-1);
}

/* From now on the content of the buffer is indeterminate. */
int setvbuf(FILE *stream, char *buffer, int mode, size_t size) {
  USES(stream), ONLY_EXACT_IF(buffer == 0);
  if (buffer) __synth_escape(buffer), __synth_clobber_from(buffer);
  return SETS_ERRNO, __synth_unknown_int();
}

void setbuf(FILE *stream, char *buffer) { setvbuf(stream, buffer, 0, 8192); }

/* How many bytes a system call has moved, or -1. */
static ssize_t moved(size_t most) {
  SETS_ERRNO;
  ssize_t count = __synth_unknown_ssize();
  KNOWN(count >= -1);
  KNOWN(count < 0 || (size_t)count <= most);
  return count;
}

ssize_t read(int descriptor, void *to, size_t size) {
  ssize_t count = moved(size);
#ifdef __SYNTH_EXACT__
  __synth_clobber(to, size);
#else
  if (count > 0) __synth_clobber(to, count);
#endif
  return count;
}

ssize_t write(int descriptor, const void *from, size_t size) {
  ssize_t count = moved(size);
#ifdef __SYNTH_EXACT__
  __synth_touch(from, size);
#else
  if (count > 0) __synth_touch(from, count);
#endif
  return count;
}

int close(int descriptor) { return ONLY_EXACT_IF(descriptor > 2), status(); }
