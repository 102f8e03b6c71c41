isoindex_add_library(IsoIndexStore
  BlockCache.cpp
  BlockCodec.cpp
  BlockTable.cpp
  DataFile.cpp
  Fetch.cpp
  File.cpp
  JsonText.cpp
  ManifestJson.cpp
  MetaCellOrder.cpp
  Pages.cpp
  Store.cpp
  Transaction.cpp
  Verify.cpp)
target_link_libraries(IsoIndexStore
  PRIVATE PkgConfig::Blosc PkgConfig::XxHash nlohmann_json::nlohmann_json TBB::tbb)
