/* Clocks and calendars. A clock is no input: a run in which time stands still is not real. */

struct tm {
  int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst;
  long tm_gmtoff;
  const char *tm_zone;
};
double __synth_unknown_double(void);

long clock(void) { return __synth_unknown_long(); }
double difftime(long end, long start) { return __synth_unknown_double(); }

long time(long *result) {
  long now = __synth_unknown_long();
  if (result) *result = now;
  return now;
}

/* Stores seconds and their fraction, if it can. */
static int tells_time(long *parts) {
  SETS_ERRNO;
  if (parts) __synth_clobber(parts, 2 * sizeof *parts);
  RETURN_BETWEEN(-1, 0);
}

int clock_gettime(int clock, void *result) { return ONLY_EXACT_IF(result != 0), tells_time(result); }

int gettimeofday(void *result, void *zone) {
  if (zone) __synth_clobber(zone, 2 * sizeof(int));
  return tells_time(result);
}

int timespec_get(void *result, int base) {
  ONLY_EXACT_IF(base == 1);
#ifndef __SYNTH_EXACT__
  if (__synth_unknown_int()) return 0;
#endif
  __synth_clobber(result, 2 * sizeof(long));
  return base;
}

unsigned sleep(unsigned seconds) {
#ifdef __SYNTH_EXACT__
  return 0;
#else
  SETS_ERRNO;
  unsigned left = __synth_unknown_size();
  KNOWN(left <= seconds);
  return left;
#endif
}

int usleep(unsigned microseconds) { return sleep(1) ? -1 : 0; }

int nanosleep(const void *duration, void *left) {
  ONLY_EXACT_IF(duration != 0);
  return tells_time(left);
}

/* Each of these may load the time zone, which sets `tzname` and its kin. */
static void loads_zone(void) { SETS_ERRNO, own_buffer(), own_buffer(), own_buffer(); }

struct tm *localtime_r(const long *moment, struct tm *result) {
  __synth_touch(moment, sizeof *moment), loads_zone();
  __synth_clobber(result, sizeof *result);
  return __synth_unknown_int() ? result : 0;
}

struct tm *localtime(const long *moment) { return __synth_touch(moment, sizeof *moment), loads_zone(), own_buffer(); }
struct tm *gmtime(const long *moment) { return localtime(moment); }
struct tm *gmtime_r(const long *moment, struct tm *result) { return localtime_r(moment, result); }
char *asctime(const struct tm *date) { return NEVER_EXACT, SETS_ERRNO, own_buffer(); }
char *ctime(const long *moment) { return localtime(moment), own_buffer(); }

long mktime(struct tm *date) {
  loads_zone(), __synth_clobber(date, sizeof *date);
  return __synth_unknown_long();
}

size_t strftime(char *to, size_t size, const char *format, const struct tm *date) {
  NEVER_EXACT, READS_STRING(format), loads_zone();
  size_t written = __synth_unknown_size(), length = __synth_unknown_size();
  KNOWN(written <= size);
  KNOWN(length == 0 || length < written);
  if (written) __synth_clobber(to, written);
  if (length) to[length] = 0;
  return length;
}
