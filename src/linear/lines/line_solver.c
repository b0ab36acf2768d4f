#include "linear/lines/line_solver.h"

static PetscErrorCode invert_lone_grounds(const Network *network, const Graph *graph,
                                          const double *is_free, double **created) {
  const Level *level = network->level;
  PetscCall(level_new_field(level, created));
  double *inverse = memcpy(*created, network->ground, sizeof(double) * level->size);
  halo_combine(&level->halo, HALO_SUM, 1, (double *[]){inverse + level->skeleton_start});
  for (int32_t i = 0; i < level->size; i++)
    inverse[i] = is_free[i] != 0 && inverse[i] > 0 ? 1 / inverse[i] : 0;
  for (size_t i = 0; i < graph->links.count; i++)
    inverse[ITEMS(Link, graph->links)[i].vertex] = 0;
  for (size_t i = 0; i < graph->junctions.count; i++)
    if (ITEMS(int32_t, graph->junctions)[i] < level->size)
      inverse[ITEMS(int32_t, graph->junctions)[i]] = 0;
  return 0;
}

PetscErrorCode line_solver_create(const Conductivities *conductivities, NetworkRule rule,
                                  const double *is_free, const char *prefix, LineSolver **created) {
  PetscCall(PetscNew(created));
  LineSolver *solver = *created;
  solver->level = conductivities->level;
  Network network;
  Graph graph;
  PetscCall(network_create(conductivities, rule, is_free, &network));
  PetscCall(graph_create(&network, is_free, &graph));
  list_reset(&network.edges);
  PetscCall(invert_lone_grounds(&network, &graph, is_free, &solver->inverse_ground));
  PetscCall(chains_create(solver->level, &graph, network.ground, &solver->chains));
  PetscCall(junctions_create(solver->level, &graph, network.ground, prefix, &solver->junctions));
  graph_destroy(&graph);
  network_destroy(&network);
  return 0;
}

void line_solver_destroy(LineSolver **solver) {
  if (!*solver)
    return;
  free((*solver)->inverse_ground);
  chains_destroy(&(*solver)->chains);
  junctions_destroy(&(*solver)->junctions);
  (void)PetscFree(*solver);
}

PetscErrorCode line_solver_apply(const LineSolver *solver, const double *b, double factor,
                                 double *x) {
  const Lanes *inverse = (const Lanes *)solver->inverse_ground;
  for (int32_t i = 0, count = solver->level->size / LANES; i < count; i++)
    ((Lanes *)x)[i] = factor * inverse[i] * ((const Lanes *)b)[i];
  return line_solver_add_coupled(solver, b, factor, x);
}

PetscErrorCode line_solver_add_coupled(const LineSolver *solver, const double *b, double factor,
                                       double *x) {
  double *junctions = junctions_load(&solver->junctions, b);
  chains_eliminate(&solver->chains, b, junctions);
  PetscCall(junctions_solve(&solver->junctions, factor, x));
  chains_substitute(&solver->chains, b, junctions, factor, x);
  return 0;
}
