// No main, a global of this file, and one of another.
// Verdict: NO
extern int stride;
int enabled;
void walk(unsigned char last) {
  if (enabled == 5 && stride == -3)
    for (unsigned char i = 0; i <= last; i++);
}
