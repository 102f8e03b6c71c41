// A library for LD_PRELOAD, which lets ParaView 5.11 read XML files with appended data.
//
// ParaView's reader stops feeding expat where the binary data begins, and assumes that everything
// before has been parsed. Expat 2.6, and Debian 12's from 2.5.0-1+deb12u2, may defer that parsing.
// The binary data then reaches the parser, and the file is reported as "not well-formed".
#include <dlfcn.h>

extern "C" __attribute__((visibility("default"))) void* XML_ParserCreate(const char* encoding)
{
  // The caller has loaded it, but maybe not where RTLD_NEXT looks.
  static void* const expat = dlopen("libexpat.so.1", RTLD_LAZY);
  if (expat == nullptr)
    return nullptr;
  using Create = void* (*)(const char*);
  using SetDeferral = unsigned char (*)(void*, unsigned char);
  void* parser = reinterpret_cast<Create>(dlsym(expat, "XML_ParserCreate"))(encoding);
  if (void* setDeferral = dlsym(expat, "XML_SetReparseDeferralEnabled"))
    reinterpret_cast<SetDeferral>(setDeferral)(parser, 0);
  return parser;
}
