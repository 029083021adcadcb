#pragma once
#include <synth/features.h>
#define __need_size_t
#define __need_NULL
#include <stddef.h>

typedef long clock_t;
typedef __time_t time_t;
#ifndef _STRUCT_TIMESPEC
#define _STRUCT_TIMESPEC 1
struct timespec { __time_t tv_sec; long tv_nsec; };
#endif
struct tm {
  int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst;
  long tm_gmtoff;
  const char *tm_zone;
};
#define CLOCKS_PER_SEC 1000000L
#define TIME_UTC 1

clock_t clock(void);
time_t time(time_t *), mktime(struct tm *);
double difftime(time_t, time_t);
int timespec_get(struct timespec *, int);
char *asctime(const struct tm *), *ctime(const time_t *);
struct tm *gmtime(const time_t *), *localtime(const time_t *);
size_t strftime(char *, size_t, const char *, const struct tm *);

#ifdef __USE_POSIX
#define CLOCK_REALTIME 0
#define CLOCK_MONOTONIC 1
#define CLOCK_PROCESS_CPUTIME_ID 2
#define CLOCK_THREAD_CPUTIME_ID 3
#define CLOCK_MONOTONIC_RAW 4
#define CLOCK_REALTIME_COARSE 5
#define CLOCK_MONOTONIC_COARSE 6
#define CLOCK_BOOTTIME 7
#define TIMER_ABSTIME 1
typedef int clockid_t, pid_t;
typedef void *timer_t;
struct itimerspec { struct timespec it_interval, it_value; };
extern char *tzname[2];
void tzset(void);
char *asctime_r(const struct tm *, char *), *ctime_r(const time_t *, char *);
struct tm *gmtime_r(const time_t *, struct tm *), *localtime_r(const time_t *, struct tm *);
int clock_gettime(clockid_t, struct timespec *), clock_getres(clockid_t, struct timespec *),
  clock_settime(clockid_t, const struct timespec *), nanosleep(const struct timespec *, struct timespec *),
  clock_nanosleep(clockid_t, int, const struct timespec *, struct timespec *);
#endif
#ifdef __SYNTH_XOPEN
extern int daylight;
extern long timezone;
#endif
#ifdef _XOPEN_SOURCE
char *strptime(const char *, const char *, struct tm *);
#endif
#ifdef __USE_MISC
time_t timegm(struct tm *), timelocal(struct tm *);
#endif
