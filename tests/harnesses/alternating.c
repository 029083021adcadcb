// The inputs of the endless part repeat with a period of three.
// Verdict: NO
int key(void);
void redraw(const char *);
int main(void) {
  if (key() != 42) return 0;
  while (key() == 1 && key() == -2 && key() == 3) redraw("again");
}
