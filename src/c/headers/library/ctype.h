#pragma once
#include <synth/features.h>
int isalnum(int), isalpha(int), isblank(int), iscntrl(int), isdigit(int), isgraph(int), islower(int),
  isprint(int), ispunct(int), isspace(int), isupper(int), isxdigit(int), tolower(int), toupper(int);
#ifdef __SYNTH_XOPEN
int isascii(int), toascii(int), _tolower(int), _toupper(int);
#endif
