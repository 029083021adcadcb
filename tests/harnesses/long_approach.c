// The assertion breaks only after a hundred thousand inputs.
// Safety: UNSAFE
#include <assert.h>
int sample(void);
int main(void) {
  int count = 0;
  while (sample() > 10) count++;
  assert(count != 100000);
}
