// The harness has to reach a static function, a static bit-field, and memory behind an argument.
// Flags: --function drain
// Verdict: NO
struct queue { char name[3]; int length; };
static struct { unsigned low : 3, mode : 4; } settings;
struct queue *lookup(const char *name, int hint);
short pop(struct queue *queue);
static void drain(struct queue *queue, long limit) {
  if (settings.mode == 9 && limit < -5 && !lookup("spare", 0))
    while (queue->length == -77 && pop(0) == 12);
}
int main(void) { drain(0, 0); }
