/* In-situ visualization of a run, through a plug-in that is loaded only if the case asks for it.
 * All calls are collective, and do nothing with a NULL Insitu. */
#ifndef OCTAFLOW_INSITU_INSITU_H
#define OCTAFLOW_INSITU_INSITU_H

#include "output/fields/snapshot.h"

typedef struct Insitu Insitu;

/* Collective. Whether the run has been asked to stop; that ends a pause from a Live client. */
typedef bool (*InsituStopCheck)(void *context);

/* Loads the plug-in and checks the scripts without running them, and writes nothing. Gives NULL if
 * the case has neither scripts nor Live. Borrows the settings. A process can do this only once. */
PetscErrorCode insitu_create(MPI_Comm comm, const Case *settings, Insitu **insitu);

/* Lets the scripts build their pipelines, in catalyst/ below the output folder. Borrows the flow,
 * which has started or resumed, and the snapshot. */
PetscErrorCode insitu_start(Insitu *insitu, Flow *flow, Snapshot *snapshot,
                            InsituStopCheck should_stop, void *context);

/* Offers the present step if it is due or is the run's last. Call it before the step's checkpoint,
 * and not for the step that a run resumes from, so that each step is offered once. */
PetscErrorCode insitu_offer(Insitu *insitu, bool is_last);

void insitu_destroy(Insitu **insitu);

#endif
