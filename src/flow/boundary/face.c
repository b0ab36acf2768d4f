#include "flow/boundary/face.h"

#include "fem/kernels/cell.h"

static void mix(double *first, double *second) {
  const double shift = GAUSS_OFFSET * (*second - *first);
  *first += shift;
  *second -= shift;
}

void face_interpolate(const Face *face, FaceValues values) {
  if (face->count != CORNERS / 2)
    return;
  mix(&values[0], &values[1]);
  if (DIM == 2)
    return;
  mix(&values[2], &values[3]);
  mix(&values[0], &values[2]);
  mix(&values[1], &values[3]);
}

/* The interpolation's matrix is symmetric. */
void face_share(const Face *face, FaceValues values) {
  face_interpolate(face, values);
}

/* From the nodes to the quadrature points, whose weights go into the slopes along s. */
static void differentiate(const Face *face, const FaceValues values, FaceValues along_s,
                          FaceValues along_t) {
  const Basis *basis = face->level->basis;
  const int n = basis->degree + 1;
  /* NOLINTBEGIN(clang-analyzer-core.*): the analyser does not know that count is IN_FACE(n) */
  for (int t = 0; t < ALONG_Z(n); t++)
    for (int s = 0; s < n; s++) {
      const double own = values[s + n * t];
      double slopes[2] = {0, 0};
      for (int i = 0; i < n; i++) {
        slopes[0] += basis->derivative[s][i] * (values[i + n * t] - own);
        if (DIM == 3)
          slopes[1] += basis->derivative[t][i] * (values[s + n * i] - own);
      }
      along_s[s + n * t] = face_node_weight(face, s + n * t) * slopes[0];
      along_t[s + n * t] = slopes[1];
    }
  /* NOLINTEND(clang-analyzer-core.*) */
  face_interpolate(face, along_s);
  face_interpolate(face, along_t);
}

static inline double cross_component(const double *first, const double *second, int j, int index) {
  const int next = (j + 1) % 3 * MAX_FACE_NODES + index,
            last = (j + 2) % 3 * MAX_FACE_NODES + index;
  return first[next] * second[last] - first[last] * second[next];
}

void face_find_shape(const Face *face, FaceShape *shape) {
  for (int j = 0; j < 3; j++) {
    for (int i = 0; i < face->count; i++)
      shape->points[j][i] = face->points[i][j];
    differentiate(face, shape->points[j], shape->tangents[0][j], shape->tangents[1][j]);
    face_interpolate(face, shape->points[j]);
  }
  for (int i = 0; DIM == 2 && i < face->count; i++)
    shape->tangents[1][2][i] = face_depth_sign(face);
  for (int j = 0; j < 3; j++)
    for (int i = 0; i < face->count; i++)
      shape->normals[j][i] = cross_component(*shape->tangents[0], *shape->tangents[1], j, i);
}

void face_node_areas(const Face *face, FaceValues areas) {
  FaceShape shape;
  face_find_shape(face, &shape);
  for (int i = 0; i < face->count; i++) {
    Vector3 normal;
    face_vector(*shape.normals, i, normal);
    areas[i] = vector3_norm(normal);
  }
  face_share(face, areas);
}

void face_area_rates(const Face *face, const FaceShape *shape, double *const velocity[3],
                     FaceValues rates[3]) {
  FaceValues values, along_s[3], along_t[3];
  for (int j = 0; j < 3; j++) {
    face_read(face, velocity[j], values);
    differentiate(face, values, along_s[j], along_t[j]);
  }
  for (int j = 0; j < 3; j++)
    for (int i = 0; i < face->count; i++)
      rates[j][i] = cross_component(*along_s, *shape->tangents[1], j, i) +
                    cross_component(*shape->tangents[0], *along_t, j, i);
}

void face_fluxes(const Face *face, double *const velocity[3], FaceValues fluxes) {
  FaceShape shape;
  FaceValues values;
  face_find_shape(face, &shape);
  memset(fluxes, 0, face->count * sizeof *fluxes);
  for (int j = 0; j < DIM; j++) {
    face_read(face, velocity[j], values);
    face_interpolate(face, values);
    for (int i = 0; i < face->count; i++)
      fluxes[i] += shape.normals[j][i] * values[i];
  }
  face_share(face, fluxes);
}

void face_read(const Face *face, const double *field, FaceValues values) {
  if (!field)
    memset(values, 0, face->count * sizeof *values);
  else
    face_read_skeleton(face, field + face->level->skeleton_start, values);
}

void face_read_skeleton(const Face *face, const double *skeleton, FaceValues values) {
  for (int i = 0; i < face->count; i++)
    values[i] = level_surface_value(face->level, face->nodes[i], skeleton);
}

void face_add(const Face *face, const FaceValues values, double *field) {
  face_add_to_skeleton(face, values, field + face->level->skeleton_start);
}

void face_add_to_skeleton(const Face *face, const FaceValues values, double *skeleton) {
  for (int i = 0; i < face->count; i++)
    level_surface_add(face->level, face->nodes[i], values[i], skeleton);
}

void face_raise_skeleton(const Face *face, double least, double *skeleton) {
  for (int node = 0; node < face->count; node++) {
    NodeSources sources;
    level_node_sources(face->level, face->nodes[node], &sources);
    for (int i = 0; i < sources.count; i++) {
      double *value = &skeleton[sources.entries[i] - face->level->skeleton_start];
      *value = PetscMax(*value, least);
    }
  }
}
