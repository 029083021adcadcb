// Verdict: NO
int start(void);
int main(void) {
  for (int x = start(); x > 0; x++);
}
