/* The engine solves one component's equations. It knows nothing of FMI, and its callers nothing of the equations. */
#ifndef EVAPFMU_ENGINE_H
#define EVAPFMU_ENGINE_H

#include <stddef.h>

/* all.c makes these static, so that the sources of two FMUs can go into one program. */
#ifndef SHARED_FUNCTION
#define SHARED_FUNCTION
#endif

#define DEFAULT_TOLERANCE 1e-6

typedef struct Engine Engine;

/* A component as data. An engine that is compiled with its component's model.h takes NULL for it. */
typedef struct Model Model;

/* NULL for success, or a message that lasts until the next call on the same engine. */
typedef const char *Failure;

/* Variables are numbered from 1, group by group in this order. Those numbers are the FMU's value references. */
typedef enum {
    GROUP_TIME,
    GROUP_PARAMETERS,
    GROUP_INPUTS,  /* the shared ones, then each segment's */
    GROUP_STATES,  /* the shared ones, the totals, then each segment's */
    GROUP_RATES,   /* as the states */
    GROUP_OUTPUTS, /* the shared ones, then each segment's */
    GROUP_MARKS,
    GROUP_INDICATORS, /* one for each mark */
    GROUP_WARNINGS,
    GROUP_NONE
} Group;

/* Evaluates a function that could not be compiled: its results, followed by their gradient if that is wanted. */
typedef void Callback(const double *question, double *answer, int with_gradient);

SHARED_FUNCTION Engine *engine_new(const Model *model, size_t segments);
SHARED_FUNCTION void engine_free(Engine *e);
/* Back to before the start, with these parameters followed by these inputs. */
SHARED_FUNCTION void engine_reset(Engine *e, const double *values);
/* A longest step of 0 means no limit. */
SHARED_FUNCTION void engine_configure(Engine *e, double tolerance, double longest_step, Callback *callback);
/* Until this call, the states follow the parameters and inputs. */
SHARED_FUNCTION Failure engine_start(Engine *e);
SHARED_FUNCTION int engine_started(const Engine *e);

SHARED_FUNCTION size_t engine_count(const Engine *e, Group group);
SHARED_FUNCTION Group engine_locate(const Engine *e, size_t reference, size_t *index);
SHARED_FUNCTION Failure engine_check(Engine *e, Group group, size_t index, double value);
SHARED_FUNCTION void engine_set(Engine *e, Group group, size_t index, double value);
SHARED_FUNCTION Failure engine_get(Engine *e, Group group, size_t index, double *value);
SHARED_FUNCTION double engine_time(const Engine *e);
SHARED_FUNCTION double engine_nominal(Engine *e, size_t state);
SHARED_FUNCTION double engine_steps(const Engine *e);
/* Whether a failure came from the state at which the equations were tried, and not from a parameter or an input. */
SHARED_FUNCTION int engine_blames_state(const Engine *e, Failure failure);
/* The text of a warning that applies now and has not been given before, or NULL. */
SHARED_FUNCTION const char *engine_fresh_warning(Engine *e);

/* Integrate to `end`, or to a mark that stops the run. Inputs go linearly to `final_inputs`, unless that is NULL. */
SHARED_FUNCTION Failure engine_advance(Engine *e, double end, const double *final_inputs);
/* Act on the time events and marks that are due. */
SHARED_FUNCTION Failure engine_handle_events(Engine *e);
/* Infinite if there is none. */
SHARED_FUNCTION double engine_next_event(Engine *e);
SHARED_FUNCTION int engine_stopped(const Engine *e);

/* Exact directional derivatives: clear the direction, seed it, propagate it, and read the slopes. */
SHARED_FUNCTION void engine_clear_seeds(Engine *e);
SHARED_FUNCTION void engine_seed(Engine *e, Group group, size_t index, double seed);
SHARED_FUNCTION Failure engine_propagate(Engine *e);
SHARED_FUNCTION double engine_slope(const Engine *e, Group group, size_t index);

/* All that the engine remembers, as bytes without pointers. */
SHARED_FUNCTION size_t engine_memory_size(const Engine *e);
SHARED_FUNCTION void engine_save(const Engine *e, void *bytes);
SHARED_FUNCTION void engine_restore(Engine *e, const void *bytes);

#endif
