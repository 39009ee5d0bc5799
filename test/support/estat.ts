import { startLocalHttpServer } from "./servers.ts";
import { LNG_CODE, renderCustomsTimeSeriesCsv, renderEstatCsv } from "./statistics-files.ts";

export const MOCK_ESTAT_APP_ID = "0123456789abcdef0123456789abcdef01234567";

/**
 * Starts a mock of e-Stat and the customs site on one local port. A handler in `faults` replaces the response for
 * `listing`, `page`, `api`, `file` or `customs`, or for one year's file. The API accepts only `MOCK_ESTAT_APP_ID`.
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

  /** Answers as the catalogue API does, but with two items to a page, so that every test goes through its paging. */
  const renderCatalogue = (query) => {
    if (query.get("appId") !== MOCK_ESTAT_APP_ID)
      return { RESULT: { STATUS: 100, ERROR_MSG: `${query.get("appId")} は認証できません。` } };
    const buildItem = ([year, { id, count, title, released }], direction) => ({
      DATASET: {
        TITLE: {
          NAME: `普通貿易統計_貿易統計_全国分_統計品別表_${direction}`,
          TABULATION_SUB_CATEGORY1: "統計品別表",
          TABULATION_SUB_CATEGORY2: direction,
          SURVEY_DATE: year * 100 + count,
        },
      },
      RESOURCES: {
        RESOURCE: {
          TITLE: { NAME: site.hasPlainApiTitles ? "統計品別表" : title },
          URL: `https://www.e-stat.go.jp/stat-search/file-download?&statInfId=${direction === "輸入" ? id : 0}&fileKind=1`,
          FORMAT: "CSV",
          RELEASE_DATE: released,
        },
      },
    });
    const items = [...years].flatMap((entry) => [buildItem(entry, "輸入"), buildItem(entry, "輸出")]).reverse();
    const start = Number(query.get("startPosition") ?? 1);
    // The first page has one item, which the API sends as a bare object.
    const next = start === 1 ? 2 : start + 2;
    return {
      RESULT: { STATUS: 0 },
      DATA_CATALOG_LIST_INF: {
        RESULT_INF: { NEXT_KEY: next <= items.length ? next : undefined },
        DATA_CATALOG_INF: start === 1 ? items[0] : items.slice(start - 1, next - 1),
      },
    };
  };

  const routeRequest = ({ pathname, searchParams }) => {
    if (pathname === "/rest/3.0/app/json/getDataCatalog")
      return ["api", JSON.stringify({ GET_DATA_CATALOG: renderCatalogue(searchParams) })];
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
    if (overrideResponse) overrideResponse(response, body, request);
    else response.end(body);
  });
  return Object.assign(site, {
    url: server.url,
    close: server.close,
    env: { GENCHO_ESTAT_URL: server.url, GENCHO_CUSTOMS_URL: server.url },
  });
}
