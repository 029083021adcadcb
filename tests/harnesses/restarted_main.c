// As an entry like any other, `main` starts with any globals.
// Flags: --function main
// Verdict: NO
static int started;
int main(void) {
  while (started == 2);
}
