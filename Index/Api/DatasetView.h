// Checks a caller's Dataset, and shows it to the builder and the full scan without a copy.
#pragma once

#include "Index/Input/Input.h"

#include <isoindex/isoindex.h>

namespace isoindex
{

/// Throws BadMesh unless the field's name and components are valid, and no other has that name.
void checkField(const Field& field, std::span<const Field> others);

/// The dataset must outlive this, and the inputs that it makes.
class DatasetView
{
public:
  /// Throws BadMesh, with the cause alone, unless all sizes and ids are valid.
  explicit DatasetView(const Dataset& data);

  const GridShape& shape() const { return shape_; }
  bool isEmpty() const { return cellCount_ == 0; }
  const std::vector<Field>& fields() const { return fields_; }

  /// A tree with one node, which is empty if there is no cell.
  Layout layout() const;

  /// With some of `fields()`. The dataset must not be empty.
  PartInput partInput(std::vector<FieldInput> fields) const;

private:
  void take(const ImageGrid& grid);
  void take(const RectilinearGrid& grid);
  void take(const CurvilinearGrid& grid);
  void take(const UnstructuredMesh& mesh);
  void takeExtent(const Index3& dimensions, const Index3& first);
  void takePoints(const Array& points);
  void takeField(const FieldArray& array);

  const Dataset& data_;
  GridShape shape_;
  ScalarType coordinateType_ = ScalarType::Float32;
  std::int64_t pointCount_ = 0;
  std::int64_t cellCount_ = 0;
  std::vector<ArrayView> coordinates_; ///< Of a curvilinear grid or a mesh.
  std::vector<CellChunk> chunks_;      ///< Of a mesh.
  std::vector<Field> fields_;
};

} // namespace isoindex
