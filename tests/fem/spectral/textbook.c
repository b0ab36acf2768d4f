#include "fem/spectral/textbook.h"

#include "formats/number_map.h"
#include "support/suite.h"

const double *textbook_nodes(int degree) {
  static const double NODES[][9] = {[1] = {-1, 1},
                                    [2] = {-1, 0, 1},
                                    [4] = {-1, -0.6546536707079771, 0, 0.6546536707079771, 1},
                                    [8] = {-1, -0.8997579954114602, -0.6771862795107377,
                                           -0.3631174638261782, 0, 0.3631174638261782,
                                           0.6771862795107377, 0.8997579954114602, 1}};
  return NODES[degree];
}

/* A leaf in the grid's unit cube: each of its axes runs along one of the cube's. */
typedef struct {
  int level, along[3];
  double start[3], length[3]; /* by the leaf's axes; a length may be negative */
} Frame;

typedef struct {
  const MappedGrid *grid;
  Frame *frames;
  NumberMap numbers;
} Layout;

static void find_corner(const Forest *forest, const MappedGrid *grid, int32_t tree, int corner,
                        Vector3 place) {
  Vector3 point = {corner & 1, corner >> 1 & 1, corner >> 2};
  coarse_mesh_map(forest->mesh, tree, 1, &point, &point);
  for (int i = 0; i < 27; i++) {
    Vector3 mapped;
    for (int axis = 0, rest = i; axis < 3; axis++, rest /= 3)
      mapped[axis] = place[axis] = rest % 3 / 2.0;
    grid->map(mapped);
    if (fabs(mapped[0] - point[0]) + fabs(mapped[1] - point[1]) + fabs(mapped[2] - point[2]) < 1e-9)
      return;
  }
  ck_abort_msg("a tree's corner is not the grid's");
}

static Frame frame_of(const Forest *forest, const MappedGrid *grid, const Leaf *leaf) {
  Frame frame = {.level = leaf->level};
  Vector3 origin, end;
  find_corner(forest, grid, leaf->tree, 0, origin);
  for (int axis = 0; axis < 3; axis++) {
    find_corner(forest, grid, leaf->tree, 1 << axis, end);
    const int j = frame.along[axis] = end[0] != origin[0] ? 0 : end[1] != origin[1] ? 1 : 2;
    frame.length[axis] = ldexp(end[j] - origin[j], -leaf->level);
    frame.start[axis] = origin[j] + leaf->position[axis] * frame.length[axis];
  }
  return frame;
}

static void place_of(const Textbook *book, const Frame *frame, const int node[3], Vector3 place) {
  for (int axis = 0; axis < 3; axis++) {
    const int element = node[axis] / book->degree;
    const double cells =
        element + (1 + textbook_nodes(book->degree)[node[axis] % book->degree]) / 2;
    place[frame->along[axis]] =
        frame->start[axis] + frame->length[axis] * cells * book->degree / book->block;
  }
}

/* Gives the place in the leaf's unit cube. */
static bool holds(const MappedGrid *grid, const Frame *frame, const Vector3 place, Vector3 inside) {
  for (int axis = 0; axis < 3; axis++) {
    const int j = frame->along[axis], reach = grid->periodic[j];
    inside[axis] = NAN;
    for (int shift = -reach; shift <= reach; shift++) {
      const double x = (place[j] + shift - frame->start[axis]) / frame->length[axis];
      if (x > -1e-12 && x < 1 + 1e-12)
        inside[axis] = x;
    }
    if (isnan(inside[axis]))
      return false;
  }
  return true;
}

static PetscInt number_of(Layout *layout, const Vector3 place) {
  int64_t key = 0;
  for (int j = 0; j < 3; j++)
    key =
        key << 21 | llround(ldexp(place[j], 20)) % (layout->grid->periodic[j] ? 1 << 20 : 1 << 21);
  if (number_map_get(&layout->numbers, key) == NOT_MAPPED)
    number_map_set(&layout->numbers, key, (int32_t)number_map_count(&layout->numbers));
  return number_map_get(&layout->numbers, key);
}

/* The block's functions along one axis that do not vanish at x. */
typedef struct {
  int count, nodes[9];
  double values[9];
} Factors;

static Factors factors_at(const Textbook *book, double x) {
  const int p = book->degree, cells = book->block / p,
            element = PetscMin((int)(x * cells), cells - 1);
  const double *nodes = textbook_nodes(p), s = 2 * (x * cells - element) - 1;
  Factors factors = {0};
  for (int i = 0; i <= p; i++) {
    double value = 1;
    for (int other = 0; other <= p; other++)
      value *= other == i ? 1 : (s - nodes[other]) / (nodes[i] - nodes[other]);
    if (fabs(value) > 1e-10) {
      factors.nodes[factors.count] = element * p + i;
      factors.values[factors.count++] = value;
    }
  }
  return factors;
}

static void map_linearly(const MappedGrid *grid, Vector3 point) {
  Vector3 sum = {0};
  for (int axis = 0; axis < 3; axis++) {
    Vector3 edge = {axis == 0, axis == 1, axis == 2};
    grid->map(edge);
    for (int j = 0; j < 3; j++)
      sum[j] += point[axis] * edge[j];
  }
  memcpy(point, sum, sizeof sum);
}

/* Only the periodic part of the place is interpolated, since the sources may be a period away. */
static void add_row(Textbook *book, Layout *layout, int row) {
  const int side = book->block + 1, node = row % book->leaf_nodes;
  const Frame *frame = &layout->frames[row / book->leaf_nodes];
  Vector3 inside = {0}, trial;
  double *point = book->points[row];
  place_of(book, frame, (int[3]){node % side, node / side % side, node / side / side}, point);
  holds(layout->grid, frame, point, inside);
  for (const Frame *other = layout->frames; other < layout->frames + book->leaf_count; other++)
    if (other->level < frame->level && holds(layout->grid, other, point, trial)) {
      frame = other;
      memcpy(inside, trial, sizeof inside);
    }
  map_linearly(layout->grid, point);
  const Factors x = factors_at(book, inside[0]), y = factors_at(book, inside[1]),
                z = factors_at(book, inside[2]);
  for (int n = 0; n < x.count * y.count * z.count; n++) {
    const int i = n % x.count, j = n / x.count % y.count, k = n / x.count / y.count;
    const double weight = x.values[i] * y.values[j] * z.values[k];
    Vector3 mapped, straight;
    place_of(book, frame, (int[3]){x.nodes[i], y.nodes[j], z.nodes[k]}, mapped);
    MatSetValue(book->spread, row, number_of(layout, mapped), weight, ADD_VALUES);
    memcpy(straight, mapped, sizeof straight);
    layout->grid->map(mapped);
    map_linearly(layout->grid, straight);
    for (int axis = 0; axis < 3; axis++)
      point[axis] += weight * (mapped[axis] - straight[axis]);
  }
}

static void allocate_spread(Textbook *book) {
  const int side = book->block + 1;
  PetscInt *lengths = calloc((size_t)book->size, sizeof *lengths);
  for (int row = 0; row < book->size; row++) {
    const bool is_inner = row % side % book->block && row / side % side % book->block &&
                          row / side / side % side % book->block;
    lengths[row] = is_inner ? 1 : PetscSqr(book->degree + 1);
  }
  ck_ok(MatCreateSeqAIJ(PETSC_COMM_SELF, book->size, book->size, 0, lengths, &book->spread));
  free(lengths);
}

Textbook textbook_create(const Forest *forest, const MappedGrid *grid) {
  const int side = forest->block + 1, count = (int)forest->global_leaf_count;
  Textbook book = {.degree = forest->degree,
                   .block = forest->block,
                   .leaf_count = count,
                   .leaf_nodes = side * side * side,
                   .size = count * side * side * side};
  Layout layout = {.grid = grid, .frames = calloc((size_t)count, sizeof(Frame))};
  for (int32_t i = 0; i < forest->leaf_count; i++)
    layout.frames[forest->first_leaf + i] = frame_of(forest, grid, &forest->leaves[i]);
  MPI_Allreduce(MPI_IN_PLACE, layout.frames, count * (int)sizeof(Frame), MPI_BYTE, MPI_BOR,
                forest->comm);
  for (int i = 0; i < count; i++)
    book.has_turned_trees |= layout.frames[i].along[0] != layout.frames[0].along[0];
  book.points = calloc((size_t)book.size, sizeof(Vector3));
  allocate_spread(&book);
  for (int row = 0; row < book.size; row++)
    add_row(&book, &layout, row);
  ck_ok(MatAssemblyBegin(book.spread, MAT_FINAL_ASSEMBLY));
  ck_ok(MatAssemblyEnd(book.spread, MAT_FINAL_ASSEMBLY));
  number_map_reset(&layout.numbers);
  free(layout.frames);
  return book;
}

void textbook_destroy(Textbook *textbook) {
  MatDestroy(&textbook->spread);
  free(textbook->points);
}
