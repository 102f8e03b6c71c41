// The device library, on Thrust's TBB system.
#include "Kernels/Cuda/Device.cu"
