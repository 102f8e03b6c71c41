// Marks the functions that run on a GPU as well.
#pragma once

#ifdef __CUDACC__
#define ISOINDEX_HOST_DEVICE __host__ __device__
#else
#define ISOINDEX_HOST_DEVICE
#endif
