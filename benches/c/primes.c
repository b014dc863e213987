#include "main.h"

static nat try(nat n, nat d) { return n < d * d ? 1 : n % d == 0 ? 0 : try(n, d + 1); }

static nat count(nat n, nat found) { return n < 2 ? found : count(n - 1, found + try(n, 2)); }

static nat run(nat n) { return count(n, 0); }
