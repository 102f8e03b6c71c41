isoindex_add_library(IsoIndexStore
  BlockCache.cpp
  BlockCodec.cpp
  DataFile.cpp
  Fetch.cpp
  File.cpp
  Fingerprint.cpp
  JsonText.cpp
  ManifestFromJson.cpp
  ManifestToJson.cpp
  MetaCellOrder.cpp
  Pages.cpp
  Store.cpp
  Topology.cpp
  Transaction.cpp
  Verify.cpp)
target_link_libraries(IsoIndexStore
  PRIVATE PkgConfig::Blosc PkgConfig::XxHash nlohmann_json::nlohmann_json TBB::tbb)
