/* A Model Exchange FMU for FMI 1, 2 or 3 (-DVERSION): a leaking bucket that tips over when it is full.
 *
 * level' = u - leak * level. At the level 1 it is emptied, and counts a tip. A bell rings at each multiple of period.
 * The run ends at the tip number last. The rates fail from the time broken. FMI 3 also has the arrays twice = 2 * many.
 * A call in a mode that does not allow it, or a time past the next bell, returns Error.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "version.h"

enum { OK, ERROR = 3 };
enum { U, LEVEL, RATE, TIPS, RINGS, LEAK, PERIOD, LAST, BROKEN, START, MANY, TWICE };
enum { INITIALISING, EVENT, CONTINUOUS };
typedef struct {
    double time, bell, reals[MANY], many[4];
    int mode;
} Bucket;

static void *create(void) {
    Bucket *b = calloc(1, sizeof *b);
    b->reals[PERIOD] = b->reals[LAST] = b->reals[BROKEN] = b->bell = 1e12;
    return b;
}
static int begin(Bucket *b, double time) { return b->reals[START] = b->time = time, OK; }
static int go(Bucket *b, int from, int to) { return b->mode == from || VERSION == 1 ? b->mode = to, OK : ERROR; }

static int update(Bucket *b, Boolean *again, Boolean *ends, Boolean *is_timed, double *next) {
    double *r = b->reals;
    if ((*again = r[LEVEL] >= 1)) r[LEVEL] = 0, r[TIPS]++;
    if (b->time >= b->bell) r[RINGS]++;
    *next = b->bell = (floor(b->time / r[PERIOD]) + 1) * r[PERIOD];
    *ends = r[TIPS] >= r[LAST], *is_timed = 1;
    return go(b, EVENT, EVENT);
}

static int rates(Bucket *b, double *rate) {
    *rate = b->reals[U] - b->reals[LEAK] * b->reals[LEVEL];
    return b->time >= b->reals[BROKEN] ? ERROR : OK;
}

static int get(Bucket *b, const unsigned *references, size_t count, double *values) {
    for (size_t i = 0; i < count; i++)
        if (references[i] < MANY) *values++ = b->reals[references[i]];
        else for (int k = 0; k < 4; k++) *values++ = b->many[k] * (references[i] == TWICE ? 2 : 1);
    return OK;
}

static int set(Bucket *b, const unsigned *references, size_t count, const double *values) {
    for (size_t i = 0; i < count; i++)
        if (references[i] < MANY) b->reals[references[i]] = *values++;
        else memcpy(b->many, values, sizeof b->many), values += 4;
    return b->mode == CONTINUOUS ? ERROR : OK; /* a jump of an input is an event */
}

int FMI(SetTime)(Bucket *b, double time) { return b->time = time, time > b->bell ? ERROR : OK; }
int FMI(SetContinuousStates)(Bucket *b, const double *x) { return b->reals[LEVEL] = *x, go(b, CONTINUOUS, b->mode); }
int FMI(GetContinuousStates)(Bucket *b, double *x) { return *x = b->reals[LEVEL], OK; }
int FMI(GetEventIndicators)(Bucket *b, double *z) { return *z = 1 - b->reals[LEVEL], OK; }
int FMI(Terminate)(Bucket *b) { return OK; }

#if VERSION < 3
int FMI(GetReal)(Bucket *b, const unsigned *r, size_t count, double *values) { return get(b, r, count, values); }
int FMI(SetReal)(Bucket *b, const unsigned *r, size_t count, const double *values) { return set(b, r, count, values); }
int FMI(GetDerivatives)(Bucket *b, double *rate) { return rates(b, rate); }
#endif

#if VERSION == 1
typedef struct { Boolean converged, references_changed, values_changed, ends, is_timed; double next; } Event;
int FMI(EventUpdate)(Bucket *b, Boolean intermediate, Event *e) {
    const int status = update(b, &e->converged, &e->ends, &e->is_timed, &e->next);
    return e->converged = !e->converged, status;
}
void *FMI(InstantiateModel)(void) { return create(); }
int FMI(Initialize)(Bucket *b, Boolean controlled, double tolerance, Event *e) {
    return begin(b, b->time), mock_fmiEventUpdate(b, 0, e);
}
int FMI(CompletedIntegratorStep)(Bucket *b, Boolean *event) { return *event = 0, OK; }
int FMI(GetNominalContinuousStates)(Bucket *b, double *nominal) { return *nominal = 1, OK; }
void FMI(FreeModelInstance)(Bucket *b) { free(b); }
#else
int FMI(ExitInitializationMode)(Bucket *b) { return go(b, INITIALISING, EVENT); }
int FMI(EnterEventMode)(Bucket *b) { return go(b, CONTINUOUS, EVENT); }
int FMI(EnterContinuousTimeMode)(Bucket *b) { return go(b, EVENT, CONTINUOUS); }
int FMI(CompletedIntegratorStep)(Bucket *b, Boolean flag, Boolean *event, Boolean *ends) {
    return *event = *ends = 0, go(b, CONTINUOUS, CONTINUOUS);
}
int FMI(GetNominalsOfContinuousStates)(Bucket *b, double *nominal) { return *nominal = 1, OK; }
void FMI(FreeInstance)(Bucket *b) { free(b); }
#endif

#if VERSION == 2
typedef struct { Boolean again, ends, nominals_changed, values_changed, is_timed; double next; } Event;
void *FMI(Instantiate)(void) { return create(); }
int FMI(SetupExperiment)(Bucket *b, Boolean has_tolerance, double tolerance, double start) { return begin(b, start); }
int FMI(EnterInitializationMode)(Bucket *b) { return OK; }
int FMI(NewDiscreteStates)(Bucket *b, Event *e) { return update(b, &e->again, &e->ends, &e->is_timed, &e->next); }
#elif VERSION == 3
void *FMI(InstantiateModelExchange)(void) { return create(); }
int FMI(EnterInitializationMode)(Bucket *b, Boolean has_tolerance, double tolerance, double start) {
    return begin(b, start);
}
int FMI(UpdateDiscreteStates)(Bucket *b, Boolean *again, Boolean *ends, Boolean *nominals, Boolean *values,
                              Boolean *is_timed, double *next) {
    return update(b, again, ends, is_timed, next);
}
int FMI(GetFloat64)(Bucket *b, const unsigned *r, size_t count, double *values) { return get(b, r, count, values); }
int FMI(SetFloat64)(Bucket *b, const unsigned *r, size_t count, const double *values) { return set(b, r, count, values); }
int FMI(GetContinuousStateDerivatives)(Bucket *b, double *rate) { return rates(b, rate); }
#endif
