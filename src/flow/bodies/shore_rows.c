#include "flow/bodies/shore_rows.h"

#include "fem/immersed/cut_cells.h"

/* A corner of a cell that a node of the shore makes up, wholly or in part. */
typedef struct {
  int32_t cell, corner;
  double weight;
} Contact;

typedef struct {
  const Solid *solid;
  int32_t *places; /* of each entry in the solid's list, plus one; 0 outside the band */
  bool is_wet;
  const ListedCell *cells;
  int32_t *starts; /* of each row's contacts */
  Contact *contacts;
  int32_t *slots; /* of each column, where the rows had it last */
  CellForms forms;
} Assembler;

/* Negative if the entry has none. */
static int32_t row_of(const Assembler *assembler, int32_t entry) {
  return assembler->places[entry] - 1 - assembler->solid->near_count;
}

/* Counts them if they have no room yet. */
static void visit_contacts(Assembler *assembler, size_t cell_count) {
  for (int32_t cell = 0; cell < (int32_t)cell_count; cell++)
    for (int corner = 0; corner < CORNERS; corner++) {
      NodeSources sources;
      level_node_sources(&assembler->solid->space->levels[0],
                         assembler->cells[cell].corners[corner], &sources);
      for (int i = 0; i < sources.count; i++) {
        const int32_t row = row_of(assembler, sources.entries[i]);
        if (row >= 0 && assembler->contacts)
          assembler->contacts[assembler->starts[row + 1]++] =
              (Contact){cell, corner, sources.weights[i]};
        else if (row >= 0)
          assembler->starts[row + 2]++;
      }
    }
}

static ShoreWeights *find_weights(const Assembler *assembler, ShoreRows *rows, int32_t row,
                                  int32_t column) {
  int32_t *slot = &assembler->slots[column];
  if (*slot < rows->starts[row]) {
    *slot = (int32_t)rows->columns.count;
    *(int32_t *)list_push(&rows->columns) = column;
    *(ShoreWeights *)list_push(&rows->weights) = (ShoreWeights){0};
  }
  return &ITEMS(ShoreWeights, rows->weights)[*slot];
}

static void add_contact(Assembler *assembler, const Contact *contact, int32_t row,
                        ShoreRows *rows) {
  const Space *space = assembler->solid->space;
  const ListedCell *cell = &assembler->cells[contact->cell];
  const CellForms *forms = &assembler->forms;
  cell_forms_update(space, cell, &assembler->forms);
  for (int a = contact->corner, b = 0; b < CORNERS; b++) {
    const double *gradient = assembler->is_wet ? forms->gradient[a][b] : forms->gradient[b][a];
    const ShoreWeights weights = {gradient[0], gradient[1], gradient[2],
                                  assembler->is_wet ? forms->stiffness[a][b] : 0};
    NodeSources sources;
    level_node_sources(&space->levels[0], cell->corners[b], &sources);
    for (int i = 0; i < sources.count; i++) {
      const int32_t column = assembler->places[sources.entries[i]] - 1;
      if (column >= 0)
        *find_weights(assembler, rows, row, column) +=
            contact->weight * sources.weights[i] * weights;
    }
  }
}

static PetscErrorCode assemble(Assembler *assembler, const List *cells, ShoreRows *rows,
                               ShoreWeights *masses) {
  const Solid *solid = assembler->solid;
  const int32_t count = solid->band_count - solid->near_count;
  *rows = (ShoreRows){NULL, LIST_OF(int32_t), LIST_OF(ShoreWeights)};
  PetscCall(PetscCalloc1(count + 1, &rows->starts));
  PetscCall(PetscCalloc2(count + 2, &assembler->starts, solid->band_count + 1, &assembler->slots));
  memset(assembler->slots, -1, sizeof(int32_t) * solid->band_count);
  assembler->cells = cells->items;
  visit_contacts(assembler, cells->count);
  for (int32_t row = 0; row < count; row++)
    assembler->starts[row + 2] += assembler->starts[row + 1];
  PetscCall(PetscCalloc1(assembler->starts[count + 1] + 1, &assembler->contacts));
  visit_contacts(assembler, cells->count);
  for (int32_t row = 0; row < count; row++) {
    for (int32_t i = assembler->starts[row]; i < assembler->starts[row + 1]; i++) {
      const Contact *contact = &assembler->contacts[i];
      add_contact(assembler, contact, row, rows);
      if (assembler->is_wet)
        masses[row][0] += contact->weight * assembler->forms.mass[contact->corner];
    }
    rows->starts[row + 1] = (int32_t)rows->columns.count;
  }
  PetscCall(PetscFree(assembler->contacts));
  return PetscFree2(assembler->starts, assembler->slots);
}

static PetscErrorCode list_dry_cells_at_shore(const Solid *solid, List *cells) {
  const Space *space = solid->space;
  double *is_fluid, *is_shore, *fluid_values, *shore_values;
  PetscCall(cut_cells_new_indicator(space, &is_fluid));
  PetscCall(space_new_field(space, &is_shore));
  PetscCall(PetscMalloc2(space->leaf_nodes, &fluid_values, space->leaf_nodes, &shore_values));
  for (int32_t i = solid->near_count; i < solid->band_count; i++)
    is_shore[solid->nodes[i]] = 1;
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    if (!solid->batches[space->batches.slot_of_leaf[leaf] / LANES])
      continue;
    space_read_leaf(space, is_fluid, leaf, fluid_values);
    space_read_leaf(space, is_shore, leaf, shore_values);
    for (int cell = 0; cell < IN_BLOCK(space->block); cell++) {
      const int first = cell_first_node(space, cell);
      if (!cell_has_positive(space, fluid_values, first) &&
          cell_has_positive(space, shore_values, first))
        *(ListedCell *)list_push(cells) = cell_in_leaf(space, leaf, first);
    }
  }
  free(is_fluid);
  free(is_shore);
  return PetscFree2(fluid_values, shore_values);
}

PetscErrorCode shore_rows_assemble(const Solid *solid, ShoreRows *wet, ShoreRows *dry,
                                   ShoreWeights *masses) {
  Assembler assembler = {.solid = solid, .is_wet = true};
  PetscCall(PetscCalloc1(solid->space->size + 1, &assembler.places));
  for (int32_t i = 0; i < solid->band_count; i++)
    assembler.places[solid->nodes[i]] = i + 1;
  PetscCall(assemble(&assembler, &solid->space->cut_cells, wet, masses));
  List cells = LIST_OF(ListedCell);
  PetscCall(list_dry_cells_at_shore(solid, &cells));
  assembler.is_wet = false;
  PetscCall(assemble(&assembler, &cells, dry, masses));
  list_reset(&cells);
  return PetscFree(assembler.places);
}

void shore_rows_destroy(ShoreRows *rows) {
  (void)PetscFree(rows->starts);
  list_reset(&rows->columns);
  list_reset(&rows->weights);
}
