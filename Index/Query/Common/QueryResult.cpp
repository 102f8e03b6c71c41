#include "Index/Query/Common/QueryResult.h"

namespace isoindex
{

QueryReport QueryResult::totalReport() const
{
  QueryReport total;
  for (const PartResult& part : parts)
  {
    const QueryReport& report = part.report;
    total.addKernelRun(report);
    if (total.method.find(report.method) == std::string::npos)
      total.method += (total.method.empty() ? "" : "+") + report.method;
    total.metaCellsTotal += report.metaCellsTotal;
    total.metaCellsActive += report.metaCellsActive;
    total.metaCellsRead += report.metaCellsRead;
    total.metaCellsShown += report.metaCellsShown;
    total.culled = total.culled || report.culled;
    total.stride = std::max(total.stride, report.stride);
    total.isPreview = total.isPreview || report.isPreview;
    total.bytesRead += report.bytesRead;
    total.metaCellsFound += report.metaCellsFound;
    total.searchBytes += report.searchBytes;
    total.searchSeconds += report.searchSeconds;
  }
  return total;
}

} // namespace isoindex
