#include "main.h"

static nat run(nat n) { return n < 2 ? n : run(n - 1) + run(n - 2); }
