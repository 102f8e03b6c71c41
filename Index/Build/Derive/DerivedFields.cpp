#include "Index/Build/Derive/DerivedFields.h"

#include "Index/Build/Derive/DeriveOnAmr.h"
#include "Index/Build/Derive/DeriveOnMesh.h"
#include "Index/Build/External/ExternalLookup.h"
#include "Index/Input/Channels.h"
#include "Index/Input/Velocity.h"
#include "Kernels/Fields/GridGradient.h"

namespace isoindex
{
namespace
{

/// A part's velocity, and what the fields that are derived from it have in common.
struct PartVelocity
{
  static std::optional<PartVelocity> of(const PartInput& part, const Derivation& derivation)
  {
    // A picked component stands for only a part of its source.
    std::vector<Field> fields;
    for (const FieldInput& input : part.fields)
      fields.push_back(input.pick ? Field() : input.field);
    const std::optional<Velocity> found = findVelocity(fields, derivation.velocity);
    if (!found)
      return std::nullopt;
    PartVelocity velocity{*found, fields[(*found)[0].field].association};
    for (const FieldComponent& component : *found)
      velocity.type = std::max(velocity.type, interpolatedType(fields[component.field].type));
    return velocity;
  }

  bool atCells() const { return association == Association::Cells; }

  FieldInput inputFor(Derived derived) const
  {
    return FieldInput({fieldNameOf(derived), type, componentsOf(derived), association});
  }

  Velocity components;
  Association association = Association::Points;
  ScalarType type = ScalarType::Float32;
};

void deriveInSlab(const GridShape& shape, const PartVelocity& velocity,
                  std::span<const Derived> fields, const Box& samples, Slab& slab)
{
  GridVector vector{shape.image, slab.coordinates, {}, velocity.atCells()};
  if (shape.kind == GridKind::Rectilinear)
    vector.coordinates = coordinatesOfAxes(shape.axes);
  for (int axis = 0; axis < 3; ++axis)
    vector.components[axis] =
        slab.fields[velocity.components[axis].field][velocity.components[axis].component];
  const Box box = velocity.atCells() ? samples.cells() : samples;
  std::vector<DerivedView> outputs;
  for (const Derived derived : fields)
  {
    std::vector<GridView>& views = slab.fields.emplace_back();
    for (int component = 0; component < componentsOf(derived); ++component)
    {
      const auto values = std::make_shared<Column::Buffer>(box.count() * byteSize(velocity.type));
      views.push_back(GridView::packed(velocity.type, values->data(), box));
      slab.storage.push_back(values);
    }
    outputs.push_back({derived, views});
  }
  deriveOnGrid(vector, box, outputs);
}

void addToGrid(PartInput& part, const PartVelocity& velocity, const std::vector<Derived>& fields,
               int rank)
{
  const Box whole{{}, part.shape.image.dimensions};
  part.pull = [=, pull = part.pull, shape = part.shape](const Box& samples)
  {
    if (samples.isEmpty())
      return pull(samples);
    Slab slab = pull(samples.grown(1, 1, whole));
    deriveInSlab(shape, velocity, fields, samples, slab);
    return slab;
  };
  const std::size_t first = part.fields.size();
  for (const Derived derived : fields)
  {
    part.fields.push_back(velocity.inputFor(derived));
    part.bytesPerSample += componentsOf(derived) * byteSize(velocity.type);
  }
  if (!part.pieceOf || !velocity.atCells())
    return;

  // The averages where partitions meet are computed from whole columns.
  const bool isHere = part.holder.value_or(rank) == rank;
  const Slab slab = part.pull(isHere ? whole : Box());
  std::ranges::copy(slab.storage, std::back_inserter(part.storage));
  for (std::size_t field = first; field < part.fields.size(); ++field)
  {
    std::vector<Column>& columns = part.columns.emplace_back(part.fields[field].field.components,
                                                             Column::of({velocity.type}, 0));
    for (std::size_t component = 0; isHere && component < columns.size(); ++component)
      columns[component] = Column::of(slab.fields[field][component].row({}), whole.cells().count());
  }
}

void addToAmr(PartInput& part, const PartVelocity& velocity, const std::vector<Derived>& fields,
              BuildContext& context)
{
  deriveOnAmr(part, velocity.components, fields, velocity.type, context);
  for (const Derived derived : fields)
    part.fields.push_back(velocity.inputFor(derived));
}

/// The derived values of one piece of a mesh, in the scratch file.
class DerivedColumns
{
public:
  DerivedColumns(const PartVelocity& velocity, std::span<const Derived> fields, ScratchSpace& space)
      : velocity_(velocity), fields_(fields)
  {
    const auto release = [](Spool<std::byte>* spool)
    {
      spool->clear();
      delete spool;
    };
    for (const Derived derived : fields)
      for (int component = 0; component < componentsOf(derived); ++component)
        spools_.emplace_back(new Spool<std::byte>(space), release);
  }

  void add(const VectorGradient& gradient)
  {
    auto spool = spools_.begin();
    for (const Derived derived : fields_)
    {
      const Point values = valueOf(derived, gradient);
      for (const double value : std::span(values).first(componentsOf(derived)))
      {
        const auto narrow = static_cast<float>(value);
        (*spool++)->append(velocity_.type == ScalarType::Float32
                               ? std::as_bytes(std::span(&narrow, 1))
                               : std::as_bytes(std::span(&value, 1)));
      }
    }
  }

  void addTo(PartInput& part) const
  {
    auto spool = spools_.begin();
    for (const Derived derived : fields_)
    {
      part.fields.push_back(velocity_.inputFor(derived));
      std::vector<Column>& columns = part.columns.emplace_back();
      for (int component = 0; component < componentsOf(derived); ++component)
        columns.push_back(columnOf<std::byte>(*spool++, velocity_.type));
    }
  }

private:
  PartVelocity velocity_;
  std::span<const Derived> fields_;
  std::vector<std::shared_ptr<Spool<std::byte>>> spools_;
};

using Velocities = std::map<std::size_t, PartVelocity>; ///< By part.

/// The parts are the pieces of one mesh.
void addToMesh(StepInput& step, const Velocities& velocities, const Derivation& derivation,
               BuildContext& context, const Progress& progress)
{
  Channels channels(context.ranks, step.parts, context.budget.slab);
  std::vector<MeshVector> pieces;
  std::vector<DerivedColumns> results;
  for (const auto& [number, velocity] : velocities)
  {
    MeshVector& piece = pieces.emplace_back(MeshVector{step.parts[number].mesh, {}});
    for (int axis = 0; axis < 3; ++axis)
    {
      const auto [field, component] = velocity.components[axis];
      piece.atPoints[axis] = channels.column(number, {field, component, velocity.atCells()});
    }
    results.emplace_back(velocity, derivation.derived, context.scratch);
  }
  (velocities.begin()->second.atCells() ? gradientsAtCells : gradientsAtPoints)(
      pieces, context, derivation.makeCellCode,
      [&](std::size_t piece, const VectorGradient& gradient) { results[piece].add(gradient); },
      progress);
  for (auto result = results.begin(); const auto& entry : velocities)
    result++->addTo(step.parts[entry.first]);
}

} // namespace

bool addDerivedFields(StepInput& step, const Derivation& derivation, BuildContext& context,
                      const Progress& progress)
{
  bool hasVelocity = false;
  std::map<std::tuple<bool, std::size_t, Association>, Velocities> meshes;
  for (std::size_t number = 0; number < step.parts.size(); ++number)
  {
    PartInput& part = step.parts[number];
    const std::optional<PartVelocity> velocity = PartVelocity::of(part, derivation);
    if (!velocity)
      continue;
    hasVelocity = true;
    if (part.shape.isMesh())
      meshes[{part.pieceOf.has_value(), part.pieceOf.value_or(number), velocity->association}]
          .emplace(number, *velocity);
    else if (part.shape.isAmr())
      addToAmr(part, *velocity, derivation.derived, context);
    else
      addToGrid(part, *velocity, derivation.derived, context.ranks.rank());
  }
  for (std::size_t done = 0; const auto& entry : meshes)
    addToMesh(step, entry.second, derivation, context,
              stepProgress(progress, done++, meshes.size()));
  return hasVelocity;
}

} // namespace isoindex
