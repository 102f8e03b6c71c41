#include "Index/Store/Fingerprint.h"

#include <xxhash.h>

#include <new>

namespace isoindex
{

Fingerprinter::Fingerprinter() : state_(XXH3_createState(), &XXH3_freeState)
{
  if (XXH3_128bits_reset(state_.get()) != XXH_OK)
    throw std::bad_alloc();
}

void Fingerprinter::add(const void* bytes, std::size_t size)
{
  XXH3_128bits_update(state_.get(), bytes, size);
}

Fingerprint Fingerprinter::result() const
{
  const XXH128_hash_t hash = XXH3_128bits_digest(state_.get());
  return {hash.low64, hash.high64};
}

std::uint64_t codeOfText(std::string_view text)
{
  return XXH3_64bits(text.data(), text.size());
}

} // namespace isoindex
