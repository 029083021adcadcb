/* The types that come along with <stdlib.h> by default. */
#pragma once
typedef signed char int8_t;
typedef short int16_t;
typedef int int32_t, pid_t, key_t, clockid_t;
typedef __INT64_TYPE__ int64_t;
typedef unsigned char u_int8_t, u_char;
typedef unsigned short u_int16_t, u_short, ushort;
typedef unsigned u_int32_t, u_int, uint, uid_t, gid_t, id_t, mode_t;
typedef unsigned long u_long, ulong;
typedef __UINT64_TYPE__ u_int64_t, dev_t;
typedef __PTRDIFF_TYPE__ ssize_t;
typedef __off_t off_t;
typedef __time_t time_t;
typedef long clock_t, suseconds_t;
typedef char *caddr_t;
struct timeval { time_t tv_sec, tv_usec; };
#ifndef _STRUCT_TIMESPEC
#define _STRUCT_TIMESPEC 1
struct timespec { __time_t tv_sec; long tv_nsec; };
#endif

#define __LITTLE_ENDIAN 1234
#define __BIG_ENDIAN 4321
#define __PDP_ENDIAN 3412
#define __BYTE_ORDER __LITTLE_ENDIAN
#define LITTLE_ENDIAN __LITTLE_ENDIAN
#define BIG_ENDIAN __BIG_ENDIAN
#define PDP_ENDIAN __PDP_ENDIAN
#define BYTE_ORDER __BYTE_ORDER
