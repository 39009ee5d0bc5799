import { startLocalHttpServer } from "./servers.ts";
import { LNG_CODE, renderCustomsTimeSeriesCsv, renderEstatCsv } from "./statistics-files.ts";

/**
 * Starts a mock of e-Stat and the customs site on one local port. A handler in `faults` replaces the response for
 * `listing`, `page`, `file` or `customs`, or for one year's file.
 */
export async function startMockEstatServer() {
  const years = new Map();
  let lastFileId = 0;
  const site = {
    requests: [],
    faults: {},
    /** Publishes a year's statistics in place of that year's last release. The customs site gets the same figures. */
    release(year, released, figures, stages) {
      const count = figures[LNG_CODE].length;
      const usual = count === 1 ? "1月：輸入9桁速報" : `1-${count - 1}月：確報、${count}月：輸入9桁速報`;
      const title = `${year}年${count}月分 統計品別表 (輸入 ${stages ?? usual})`;
      years.set(year, { id: ++lastFileId, count, title, released, figures, file: renderEstatCsv(year, figures) });
      site.customs = renderCustomsTimeSeriesCsv(
        Object.fromEntries([...years].map(([each, entry]) => [each, entry.figures])),
      );
      return years.get(year);
    },
  };
  const renderMonthLink = (year, month) =>
    `<a href="/stat-search/files?page=1&amp;year=${year}0&amp;month=241012${String(month).padStart(2, "0")}&amp;result_back=1" class="stat-item_child">${month}月</a>`;
  const renderReleasePage = ({ id, title, released }) => `<article class="stat-dataset_list-item">輸入9桁速報</article>
    <article class="stat-dataset_list-item"><a class="stat-link_text stat-dataset_list-detail-item-text">
      ${title}
    </a><div><span class="stat-sp">公開（更新）日&nbsp;&nbsp;</span>${released}
    </div><a href="${site.fileOrigin ?? ""}/stat-search/file-download?statInfId=${id}&fileKind=1" data-file_type="CSV">CSV</a></article>`;

  const routeRequest = ({ pathname, searchParams }) => {
    if (pathname.endsWith("d61ma.csv")) return ["customs", site.customs];
    const [year, entry] = [...years].find(([, { id }]) => String(id) === searchParams.get("statInfId")) ?? [];
    if (entry) return ["file", entry.file, year];
    if (searchParams.has("year")) return ["page", renderReleasePage(years.get(searchParams.get("year") / 10))];
    return [
      "listing",
      renderMonthLink(2008, 12) +
        renderMonthLink(2008, 1) +
        [...years].map(([each, { count }]) => renderMonthLink(each, count)).join(""),
    ];
  };
  const server = await startLocalHttpServer((request, response) => {
    const [kind, body, year] = routeRequest(new URL(request.url, "http://127.0.0.1"));
    site.requests.push({ kind, userAgent: request.headers["user-agent"] });
    const overrideResponse = site.faults[year] ?? site.faults[kind];
    if (overrideResponse) overrideResponse(response, body);
    else response.end(body);
  });
  return Object.assign(site, {
    url: server.url,
    close: server.close,
    env: { GENCHO_ESTAT_URL: server.url, GENCHO_CUSTOMS_URL: server.url },
  });
}
