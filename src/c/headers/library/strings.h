#pragma once
#include <synth/features.h>
#define __need_size_t
#include <stddef.h>
int strcasecmp(const char *, const char *), strncasecmp(const char *, const char *, size_t);
#if defined __SYNTH_XOPEN || !defined __USE_XOPEN2K8
int ffs(int);
#endif
#if defined __USE_MISC || !defined __USE_XOPEN2K8
int bcmp(const void *, const void *, size_t);
void bcopy(const void *, void *, size_t), bzero(void *, size_t);
char *index(const char *, int), *rindex(const char *, int);
#endif
#ifdef __USE_MISC
int ffsl(long), ffsll(long long);
#endif
