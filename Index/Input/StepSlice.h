// Chooses steps by a slice, as Python writes it.
#pragma once

#include <string>
#include <vector>

namespace isoindex
{

/// The numbers, in ascending order, that "START:STOP:STRIDE" or a single number picks from `count`
/// steps. An empty text picks all. Throws Error, whose message gives only the cause, if the text is
/// no slice or picks none.
std::vector<std::size_t> stepsOfSlice(const std::string& slice, std::size_t count);

} // namespace isoindex
