/* Which names the headers show beyond C17's, chosen by the same macros as with glibc. */
#pragma once
#define __GLIBC__ 2
#define __GLIBC_MINOR__ 36
#define __GNU_LIBRARY__ 6
#define __GLIBC_PREREQ(major, minor) ((major) * 1000 + (minor) <= 2036)
#define __GNUC_PREREQ(major, minor) ((major) * 1000 + (minor) <= 12002)
#ifdef __LP64__
#define __WORDSIZE 64
#else
#define __WORDSIZE 32
#endif

#ifdef _GNU_SOURCE
#define __USE_GNU 1
#undef _XOPEN_SOURCE
#define _XOPEN_SOURCE 700
#endif
#if defined _GNU_SOURCE || defined _DEFAULT_SOURCE || defined _BSD_SOURCE || defined _SVID_SOURCE \
    || !(defined __STRICT_ANSI__ || defined _ISOC99_SOURCE || defined _ISOC11_SOURCE \
         || defined _POSIX_SOURCE || defined _POSIX_C_SOURCE || defined _XOPEN_SOURCE)
#undef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE 1
#undef _POSIX_SOURCE
#define _POSIX_SOURCE 1
#undef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#define __USE_MISC 1
#endif
#if defined _POSIX_SOURCE || defined _POSIX_C_SOURCE || defined _XOPEN_SOURCE
#define __USE_POSIX 1
#endif
#if _POSIX_C_SOURCE - 0 >= 200809L || _XOPEN_SOURCE - 0 >= 700
#define __USE_XOPEN2K8 1
#endif
#if defined __USE_MISC || defined _XOPEN_SOURCE
#define __SYNTH_XOPEN 1
#endif

#if _FILE_OFFSET_BITS - 0 == 64
typedef __INT64_TYPE__ __off_t;
#else
typedef long __off_t;
#endif
#if _TIME_BITS - 0 == 64
typedef __INT64_TYPE__ __time_t;
#else
typedef long __time_t;
#endif
typedef struct { int __count; unsigned __value; } __mbstate_t;
typedef struct { unsigned long __val[128 / sizeof(long)]; } __sigset_t;
