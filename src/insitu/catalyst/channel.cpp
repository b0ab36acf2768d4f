#include "insitu/catalyst/channel.hpp"

#include <cstring>
#include <vtkCPInputDataDescription.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkInformation.h>
#include <vtkPointData.h>
#include <vtkPoints.h>

namespace {

int vtk_type(const InsituArray &source) {
  return source.type == INSITU_FLOAT64 ? VTK_TYPE_FLOAT64 : VTK_TYPE_INT32;
}

void copy_values(const InsituArray &source, vtkDataArray *array) {
  if (array->GetNumberOfValues() > 0)
    std::memcpy(array->GetVoidPointer(0), source.values,
                array->GetNumberOfValues() * array->GetDataTypeSize());
  array->Modified();
}

vtkSmartPointer<vtkDataArray> copy_array(const InsituArray &source, int64_t tuples) {
  auto array = vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(vtk_type(source)));
  array->SetName(source.name);
  array->SetNumberOfComponents(source.components);
  array->SetNumberOfTuples(tuples);
  copy_values(source, array);
  return array;
}

// Fresh memory costs more than the copy, so an array that nothing else holds is used again.
void refresh(vtkPointData *fields, const InsituArray &source, int64_t tuples) {
  vtkDataArray *old = fields->GetArray(source.name);
  if (old && old->GetReferenceCount() == 1 && old->GetNumberOfTuples() == tuples &&
      old->GetNumberOfComponents() == source.components && old->GetDataType() == vtk_type(source))
    copy_values(source, old);
  else
    fields->AddArray(copy_array(source, tuples));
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
  cells->SetData(8, copy_array(corners, 8 * source.cell_count));
  grid->SetCells(VTK_HEXAHEDRON, cells);
  for (int field = 0; field < source.cell_field_count; field++)
    grid->GetCellData()->AddArray(copy_array(source.cell_fields[field], source.cell_count));
  mesh_version = source.mesh_version;
}

void Channel::fill(const InsituGrid &source, InsituMoment moment) {
  if (mesh_version != source.mesh_version)
    fill_geometry(source);
  for (int field = 0; field < source.point_field_count; field++)
    refresh(grid->GetPointData(), source.point_fields[field], source.point_count);

  vtkNew<vtkDoubleArray> time; // as ParaView's readers provide it
  time->SetName("TimeValue");
  time->InsertNextValue(moment.time);
  grid->GetFieldData()->AddArray(time);
  grid->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), moment.time);
  grid->Modified();
}
