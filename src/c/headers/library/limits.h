/* The limits of the C library and of Linux. Those of the types are the compiler's. */
#pragma once
#include <synth/features.h>
#define MB_LEN_MAX 16
#ifdef __USE_POSIX
#define SSIZE_MAX __PTRDIFF_MAX__
#define PATH_MAX 4096
#define NAME_MAX 255
#define PIPE_BUF 4096
#define LINE_MAX 2048
#define HOST_NAME_MAX 64
#define LOGIN_NAME_MAX 256
#define TTY_NAME_MAX 32
#define NGROUPS_MAX 65536
#define MAX_CANON 255
#define MAX_INPUT 255
#define RE_DUP_MAX 0x7fff
#define PTHREAD_KEYS_MAX 1024
#define SEM_VALUE_MAX 2147483647
#define _POSIX_ARG_MAX 4096
#define _POSIX_NAME_MAX 14
#define _POSIX_PATH_MAX 256
#define _POSIX2_LINE_MAX 2048
#endif
#ifdef _XOPEN_SOURCE
#define IOV_MAX 1024
#define WORD_BIT 32
#define LONG_BIT __WORDSIZE
#endif
