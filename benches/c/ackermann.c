#include "main.h"

static nat ack(nat m, nat n) { return m == 0 ? n + 1 : n == 0 ? ack(m - 1, 1) : ack(m - 1, ack(m, n - 1)); }

static nat run(nat n) { return ack(3, n); }
