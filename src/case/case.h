/* The case file as plain structs, with the defaults filled in. A `place` is "FILE:LINE: KEY", for
 * messages about mistakes that show only later. Paths are already resolved. */
#ifndef OCTAFLOW_CASE_CASE_H
#define OCTAFLOW_CASE_CASE_H

#include "case/expression.h"
#include <stdint.h>

typedef struct {
  Expression *where; /* either this */
  char *boundary;    /* or this */
  int refine;
  char *place;
} CaseRegion;

typedef enum { SHAPE_CYLINDER, SHAPE_SPHERE } ShapeKind;

/* The exact surface of a boundary. */
typedef struct {
  char *boundary;
  ShapeKind kind;
  Vector3 centre, axis;
  double radius;
  char *place;
} CaseShape;

/* Two boundaries of a file that are one period apart. */
typedef struct {
  char *from, *to;
  bool is_turned; /* about the line below; else shifted */
  Vector3 centre, axis;
  char *place;
} CasePeriod;

typedef struct {
  char *file; /* NULL for a box */
  bool is_2d; /* then the third component of every vector is zero */
  Vector3 min, max;
  int64_t cells[3];
  double *planes[3]; /* of a graded axis, else NULL: where its cells << refine start and end */
  bool periodic[3];
  int refine;
  int degree;
  int block; /* in cells; 0: automatic */
  int region_count, shape_count;
  CaseRegion *regions;
  CaseShape *shapes;
  double scale; /* of a file's coordinates; 0 leaves them as they are */
  int period_count;
  CasePeriod *periods;
  char *place;
} CaseMesh;

enum { CASE_MAX_SCALARS = 16, CASE_MAX_SCALAR_NAME = 32 };

typedef struct {
  char *name, *place;
  double diffusivity;
  Expression *initial, *source, *exact;
  Vector3 buoyancy; /* the acceleration for each unit above the reference */
  double reference;
  bool is_bounded, has_exact;
} CaseScalar;

typedef enum { SCALAR_INSULATED, SCALAR_VALUE, SCALAR_FLUX, SCALAR_TRANSFER } ScalarConditionKind;

typedef struct {
  ScalarConditionKind kind;
  Expression *given; /* the value, the entering flux or the transfer coefficient */
  Expression *ambient;
} CaseScalarCondition;

/* Where two types meet, the earlier wins. */
typedef enum { BOUNDARY_WALL, BOUNDARY_VELOCITY, BOUNDARY_SLIP, BOUNDARY_OUTFLOW } BoundaryType;

typedef struct {
  char *name; /* of a mesh boundary, or "default"; any name if `where` is given */
  BoundaryType type;
  Expression *where, *velocity[3], *pressure;
  CaseScalarCondition scalars[CASE_MAX_SCALARS]; /* in the order of the case's scalars */
  char *place;
} CaseBoundary;

enum { CASE_MAX_BODIES = 256 };

typedef struct {
  CaseBoundary wall;    /* its name and conditions; the type is `velocity` if it slides */
  char *file;           /* either this */
  Expression *distance; /* or this */
  bool holds_fluid;
  double scale, degrees; /* it is scaled, turned about the axis, and then translated */
  Vector3 axis, translation;
  int refine;
} CaseBody;

typedef enum { SCHEME_EXPLICIT_STAR, SCHEME_IMEX, SCHEME_EXPLICIT, SCHEME_IMPLICIT } SchemeKind;
enum { SCHEME_KINDS = SCHEME_IMPLICIT + 1 };
typedef enum { CONVECTION_SKEW, CONVECTION_DIVERGENCE } ConvectionKind;

typedef struct {
  double end;
  double step;     /* 0: automatic */
  bool is_boosted; /* time.step: longest, which is automatic too */
  double max_step; /* 0: no cap */
  double steady;   /* 0: run to the end */
  SchemeKind scheme;
  bool chooses_scheme;    /* time.scheme: auto; `scheme` is then explicit-star */
  bool scheme_is_default; /* the case names none */
  int order;
  ConvectionKind convection;
  double damping;
  bool damping_is_auto;
} CaseTime;

typedef enum { MODEL_NONE, MODEL_VREMAN, MODEL_WALE } TurbulenceModel;

typedef struct {
  TurbulenceModel model;
  double constant, prandtl;
} CaseTurbulence;

typedef struct {
  bool given;
  Vector3 velocity;
  char *place;
} CaseBulk;

typedef struct {
  bool given;
  double start;
  bool averages[3]; /* along each axis of the box */
} CaseStatistics;

typedef enum { INDICATOR_ERROR, INDICATOR_VORTICITY, INDICATOR_EXPRESSION } IndicatorKind;

typedef struct {
  int every; /* 0: the mesh is fixed */
  int max_refine;
  int64_t max_cells; /* 0: no budget */
  double tolerance;  /* 0: automatic */
  IndicatorKind indicator;
  Expression *expression;
  char *place;
} CaseAdapt;

typedef struct {
  bool given; /* for `exact`: whether the case has the section */
  Expression *velocity[3], *pressure;
} CaseFields;

typedef struct {
  char *name, *place;
  Vector3 point;
} CaseProbe;

typedef struct {
  char *name, *place;
  Vector3 from, to;
  int points;
} CaseLine;

typedef struct {
  char *name, *place;
} CaseName;

/* The variables of its expression are u, v, w, p, and then the scalars. */
enum { CASE_FLOW_VARIABLES = 4 };

typedef struct {
  char *name;
  Expression *expression;
} CaseIntegral;

typedef struct {
  int probe_count, line_count, force_count;
  CaseProbe *probes;
  CaseLine *lines;
  CaseName *forces;
  int integral_count;
  CaseIntegral *integrals;
} CaseMonitors;

typedef enum { FORMAT_VTU, FORMAT_VTKHDF, FORMAT_NONE } OutputFormat;

typedef struct {
  char *directory;
  double interval; /* 0: the start and the end */
  OutputFormat format;
  int surface_count;
  CaseName *surfaces;
} CaseOutput;

typedef struct {
  bool given;
  double interval; /* simulated time; 0: none */
  int keep;
  double wall_time; /* seconds; 0: no limit */
} CaseCheckpoint;

typedef struct {
  int script_count;
  CaseName *scripts;
  int every;
  char *live; /* "HOST:PORT", or NULL */
  char *place;
} CaseCatalyst;

typedef struct {
  char *path;
  CaseMesh mesh;
  double viscosity;
  Expression *force[3];
  CaseFields initial, exact;
  int scalar_count;
  CaseScalar scalars[CASE_MAX_SCALARS];
  int boundary_count;
  CaseBoundary *boundaries;
  char *boundaries_place;
  int body_count;
  CaseBody *bodies;
  CaseTime time;
  double pressure_tolerance; /* 0: automatic */
  CaseAdapt adapt;
  CaseTurbulence turbulence;
  CaseBulk bulk;
  CaseStatistics statistics;
  CaseMonitors monitors;
  CaseOutput output;
  CaseCheckpoint checkpoint;
  CaseCatalyst catalyst;
  char *text; /* the case as it runs, in YAML: defaults and overrides included */
} Case;

/* The most levels that a body adds at its wall. */
static inline int case_bodies_refine(const Case *settings) {
  int most = 0;
  for (int i = 0; i < settings->body_count; i++)
    most = settings->bodies[i].refine > most ? settings->bodies[i].refine : most;
  return most;
}

#endif
