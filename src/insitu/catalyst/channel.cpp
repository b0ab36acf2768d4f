#include "insitu/catalyst/channel.hpp"

#include <cstring>
#include <vector>
#include <vtkCPInputDataDescription.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkInformation.h>
#include <vtkPointData.h>
#include <vtkPoints.h>

namespace {

vtkSmartPointer<vtkDataArray> copy_array(const InsituArray &source, int64_t tuples) {
  const int type = source.type == INSITU_FLOAT64 ? VTK_TYPE_FLOAT64 : VTK_TYPE_INT32;
  auto array = vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(type));
  array->SetName(source.name);
  array->SetNumberOfComponents(source.components);
  array->SetNumberOfTuples(tuples);
  if (tuples > 0)
    std::memcpy(array->GetVoidPointer(0), source.values,
                array->GetNumberOfValues() * array->GetDataTypeSize());
  return array;
}

// Fresh memory is slow to touch, so an array that nothing else holds is used again.
double *writable_values(vtkPointData *fields, const InsituPointField &field, int64_t tuples) {
  vtkDoubleArray *array = vtkDoubleArray::SafeDownCast(fields->GetArray(field.name));
  if (!array || array->GetReferenceCount() > 1) {
    const vtkNew<vtkDoubleArray> fresh;
    fresh->SetName(field.name);
    fields->AddArray(fresh);
    array = fresh;
  }
  array->SetNumberOfComponents(field.components);
  array->SetNumberOfTuples(tuples);
  array->Modified();
  return array->GetPointer(0);
}

} // namespace

Channel::Channel() {
  // A script exported from a session on the results knows its input by the file's name.
  for (const char *input : {name, "fields.pvd"}) {
    description->AddInput(input);
    description->GetInputDescriptionByName(input)->SetGrid(grid);
  }
}

vtkCPDataDescription *Channel::describe(InsituMoment moment) {
  description->ResetInputDescriptions();
  description->SetTimeData(moment.time, moment.step);
  return description;
}

void Channel::fill_geometry(const InsituGrid &source) {
  grid->Initialize();
  vtkNew<vtkPoints> points;
  points->SetData(copy_array(source.points, source.point_count));
  grid->SetPoints(points);

  InsituArray corners = source.corners;
  corners.components = 1;
  vtkNew<vtkCellArray> cells;
  const int count = source.corners.components;
  cells->SetData(count, copy_array(corners, count * source.cell_count));
  grid->SetCells(count == 8 ? VTK_HEXAHEDRON : VTK_QUAD, cells);
  for (int field = 0; field < source.cell_field_count; field++)
    grid->GetCellData()->AddArray(copy_array(source.cell_fields[field], source.cell_count));
  mesh_version = source.mesh_version;
}

void Channel::fill(const InsituGrid &source, InsituMoment moment) {
  if (mesh_version != source.mesh_version)
    fill_geometry(source);
  std::vector<double *> arrays(source.point_field_count);
  for (int field = 0; field < source.point_field_count; field++)
    arrays[field] =
        writable_values(grid->GetPointData(), source.point_fields[field], source.point_count);
  source.write_point_fields(source.context, arrays.data());

  vtkNew<vtkDoubleArray> time; // as ParaView's readers provide it
  time->SetName("TimeValue");
  time->InsertNextValue(moment.time);
  grid->GetFieldData()->AddArray(time);
  grid->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), moment.time);
  grid->Modified();
}
