#include "Index/Build/Amr/BrickStore.h"

namespace isoindex
{

BrickStore::BrickStore(const AmrHierarchy& hierarchy, File scratch, std::size_t memory)
    : hierarchy_(hierarchy), file_(std::move(scratch)), memory_(memory),
      bricksByBox_(hierarchy.bricksByBox()), before_{{{0}, {0}}}
{
  for (const AmrBrick& brick : hierarchy.bricks())
  {
    before_[0].push_back(before_[0].back() + brick.cells.count());
    before_[1].push_back(before_[1].back() + hierarchy.levels().nodesOf(brick.cells).count());
  }
}

Box BrickStore::extentOf(const Layer& layer, std::uint32_t brick) const
{
  const Box& cells = hierarchy_.bricks()[brick].cells;
  return layer.atPoints ? hierarchy_.levels().nodesOf(cells) : cells;
}

std::uint64_t BrickStore::offsetOf(const Layer& layer, std::size_t brick) const
{
  return layer.start + before_[layer.atPoints ? 1 : 0][brick] * byteSize(layer.type);
}

void BrickStore::add(std::size_t channel, bool atPoints, std::size_t box, const GridView& values)
{
  if (channel == layers_.size())
    layers_.push_back({values.type, atPoints,
                       layers_.empty() ? 0 : offsetOf(layers_.back(), hierarchy_.bricks().size())});
  const Layer& layer = layers_[channel];
  std::vector<std::byte> bytes;
  for (const std::uint32_t brick : bricksByBox_[box])
  {
    bytes.resize(extentOf(layer, brick).count() * byteSize(layer.type));
    packBox(values, extentOf(layer, brick), bytes.data());
    file_.write(offsetOf(layer, brick), bytes);
  }
}

OwnedView BrickStore::read(std::size_t channel, std::uint32_t brick)
{
  const Layer& layer = layers_[channel];
  const Box extent = extentOf(layer, brick);
  const auto viewOf = [&](const Bytes& bytes) {
    return OwnedView{GridView::packed(layer.type, bytes->data(), extent), bytes};
  };
  const Key key{channel, brick};
  std::unique_lock lock(mutex_);
  if (const auto found = cached_.find(key); found != cached_.end())
  {
    recent_.splice(recent_.begin(), recent_, found->second);
    return viewOf(found->second->second);
  }
  lock.unlock();
  const auto bytes =
      std::make_shared<std::vector<std::byte>>(extent.count() * byteSize(layer.type));
  file_.read(offsetOf(layer, brick), *bytes);

  lock.lock();
  if (!cached_.contains(key))
  {
    cached_[key] = recent_.emplace(recent_.begin(), key, bytes);
    bytesHeld_ += bytes->size();
  }
  for (; bytesHeld_ > memory_; recent_.pop_back())
  {
    bytesHeld_ -= recent_.back().second->size();
    cached_.erase(recent_.back().first);
  }
  return viewOf(bytes);
}

} // namespace isoindex
