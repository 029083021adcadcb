// The run needs three arguments on the command line.
// Verdict: NO
int main(int argc, char **argv) {
  while (argc == 4);
}
