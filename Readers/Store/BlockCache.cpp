#include "Readers/Store/BlockCache.h"

namespace isoindex
{
namespace
{

/// With the list node, the hash node and the allocator's headers, which small blocks feel.
std::size_t cost(const Block& block)
{
  return block.bytes + 192;
}

} // namespace

void BlockCache::setCapacity(std::size_t bytes)
{
  const std::lock_guard lock(mutex_);
  capacity_ = bytes;
  while (held_ > capacity_)
    dropOldest();
}

std::size_t BlockCache::bytesHeld() const
{
  const std::lock_guard lock(mutex_);
  return held_;
}

void BlockCache::startQuery()
{
  const std::lock_guard lock(mutex_);
  ++query_;
}

Block BlockCache::find(const Key& key)
{
  const std::lock_guard lock(mutex_);
  const auto found = byKey_.find(key);
  if (found == byKey_.end())
    return {};
  byAge_.splice(byAge_.end(), byAge_, found->second);
  found->second->query = query_;
  return found->second->block;
}

void BlockCache::offer(const Key& key, const Block& block)
{
  const std::lock_guard lock(mutex_);
  while (held_ + cost(block) > capacity_ && !byAge_.empty() && byAge_.front().query != query_)
    dropOldest();
  if (held_ + cost(block) > capacity_ || byKey_.contains(key))
    return;
  byKey_.emplace(key, byAge_.insert(byAge_.end(), {key, block, query_}));
  held_ += cost(block);
}

void BlockCache::dropOldest()
{
  held_ -= cost(byAge_.front().block);
  byKey_.erase(byAge_.front().key);
  byAge_.pop_front();
}

} // namespace isoindex
