// Each input must equal a counter that takes 2^32 rounds to repeat.
// Verdict: NO
unsigned receive(void);
int main(void) {
  unsigned expected = 7;
  while (receive() == expected) expected++;
}
