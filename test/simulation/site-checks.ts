import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import { parse as parseCsv } from "csv-parse/sync";
import { parse as parseHtml } from "node-html-parser";
import readXlsxFile from "read-excel-file/node";
import { extractText, getDocumentProxy } from "unpdf";
import { formatExpectedYen } from "../support/notice-formats.ts";
import { toRevisionKey } from "./model/model.ts";
import { extractShownPrices } from "./model/prices.ts";
import { formatMonthNumber, parseMonthNumber } from "./model/world.ts";

const REVISION_JSON_PATH_PATTERN = /^([^/]+)\/(\d{4}-\d\d)\/r(\d+)\/notice\.json$/;
const NOTICE_JSON_PATH_PATTERN = /^([^/]+)\/(\d{4}-\d\d)\/notice\.json$/;

/** Watches the site, and checks everything that appears on it against the model. */
export class PublishedSiteChecker {
  files = new Map();
  /** By revision key, the prices that the revision must show for as long as it is on the site. */
  published = new Map();
  /** Each month's files when their formats were last compared. */
  compared = new Map();

  constructor(model) {
    this.model = model;
  }

  /** Stops tracking the files that the clerk has deleted or damaged herself. */
  forgetFiles(isRemoved) {
    for (const path of this.files.keys()) if (isRemoved(path)) this.files.delete(path);
    for (const key of this.published.keys()) if (isRemoved(`${key}/notice.json`)) this.published.delete(key);
  }

  findNotice(id, month) {
    const bytes = this.files.get(`${id}/${formatMonthNumber(month)}/notice.json`);
    const notice = bytes?.length > 0 ? JSON.parse(bytes) : undefined;
    return notice?.plans && notice;
  }

  /**
   * Checks the site's changes after a command, whether or not the command succeeded. A revision's files must never
   * change.
   */
  checkChangedFiles(files) {
    const before = this.files;
    this.files = files;
    for (const [path, bytes] of before)
      if (/\/r\d+\//.test(path) && bytes.length > 0) assert(files.get(path)?.equals(bytes), `${path} has changed`);
    const changed = [...files.keys()].filter(
      (path) => files.get(path) !== before.get(path) && files.get(path).length > 0,
    );
    const revisions = changed.flatMap((path) => this.parseRevisionFile(path) ?? []);
    this.checkNewRevisions(revisions.sort((a, b) => a.revision - b.revision));
    for (const path of changed.filter((each) => NOTICE_JSON_PATH_PATTERN.test(each)))
      this.checkNotice(path, before.get(path));
  }

  parseRevisionFile(path) {
    const [, id, month, revision] = REVISION_JSON_PATH_PATTERN.exec(path) ?? [];
    if (!id) return undefined;
    const shown = extractShownPrices(JSON.parse(this.files.get(path)));
    return {
      id,
      month: parseMonthNumber(month),
      revision: Number(revision),
      key: path.replace("/notice.json", ""),
      shown,
    };
  }

  /**
   * Checks each revision that appeared. The ledger already had it, or an interrupted command recorded it, or it is new
   * and was allowed to be published.
   */
  checkNewRevisions(revisions) {
    const { model } = this;
    const isAllowed = ({ key, revision }, { doubts }) =>
      model.ledger.decided.has(key) || (revision === 1 && doubts.length === 0);
    const newRevisions = revisions.filter((each) => {
      const { id, month, revision, key, shown } = each;
      const interruptedRecord = model.ledger.possiblyRecorded[key]?.findLast(
        (priced) => isDeepStrictEqual(priced.shown, shown) && isAllowed(each, priced),
      );
      const known = model.listRevisions(id, month)[revision - 1] ?? interruptedRecord;
      if (known) this.verifyAndRecordRevision(each, known);
      return !known;
    });
    // All are priced before any is recorded, since the months of one run do not inherit figures from each other.
    for (const each of newRevisions.map((one) => ({ ...one, priced: model.priceNextRevision(one.id, one.month) }))) {
      assert(each.priced, `${each.key} went out, but a figure or its tariff is missing`);
      assert(!model.withdrawn.has(each.id), `${each.key} went out, although the area is withdrawn`);
      this.verifyAndRecordRevision(each, each.priced);
      assert(
        isAllowed(each, each.priced),
        `${each.key} went out unseen: ${each.priced.doubts.join("; ") || "no one corrected it"}`,
      );
    }
  }

  verifyAndRecordRevision({ id, month, revision, key, shown }, priced) {
    assert.deepEqual(
      shown,
      priced.shown,
      `${key} shows ${JSON.stringify(shown)}, and the model has ${JSON.stringify(priced.shown)}`,
    );
    this.model.recordRevision(id, month, revision, priced);
    this.published.set(key, priced);
  }

  checkNotice(path, earlier) {
    const [, id, month] = NOTICE_JSON_PATH_PATTERN.exec(path);
    const notice = this.findNotice(id, parseMonthNumber(month));
    if (!notice)
      return assert(this.model.withdrawn.has(id), `${path} was taken down, although the area is not withdrawn`);
    assert(!this.model.withdrawn.has(id), `${path} is on the site again, although the area is withdrawn`);
    const key = toRevisionKey(id, parseMonthNumber(month), notice.revision);
    assert.deepEqual(extractShownPrices(notice), this.published.get(key)?.shown, `${path} is not as ${key}`);
    const { revision = 0 } = earlier?.length > 0 ? JSON.parse(earlier) : {};
    assert(notice.revision >= revision, `${path} went back from revision ${revision}`);
  }

  /**
   * Checks that all formats of each changed month agree, after a command that rendered the whole site. Reading a PDF is
   * slow, so only the newest `fullCheckCount` months have their page, PDF and workbook read.
   */
  async compareFormats(fullCheckCount) {
    const months = [...this.files.keys()].flatMap((path) =>
      NOTICE_JSON_PATH_PATTERN.test(path) ? [NOTICE_JSON_PATH_PATTERN.exec(path)] : [],
    );
    const changedMonths = months.filter(([, id, month]) => {
      const files = ["notice.json", "notice.csv"].map((name) => this.files.get(`${id}/${month}/${name}`));
      const all = [...files, this.files.get(`_all/${month}/prices.csv`)];
      const isSame = this.compared.get(id + month)?.every((bytes, at) => bytes === all[at]);
      this.compared.set(id + month, all);
      return !isSame;
    });
    const newestFirst = changedMonths.sort((a, b) => b[2].localeCompare(a[2]));
    for (const [at, [, id, month]] of newestFirst.entries())
      await this.compareMonthFormats(id, month, at < fullCheckCount);
    for (const id of new Set(months.map(([, each]) => each))) this.checkLatestMonthFiles(id, months);
  }

  checkLatestMonthFiles(id, months) {
    const newest = months
      .filter(([, each]) => each === id)
      .map(([, , month]) => month)
      .sort()
      .at(-1);
    const shown = this.model.withdrawn.has(id) ? undefined : newest;
    for (const name of ["latest.json", "widget.json"])
      assert.equal(JSON.parse(this.files.get(`${id}/${name}`)).month, shown, `${id}/${name} is not of ${shown}`);
  }

  async compareMonthFormats(id, month, isFullCheck) {
    const notice = this.findNotice(id, parseMonthNumber(month));
    const requireFile = (name) =>
      this.files.get(`${id}/${month}/${name}`) ?? assert.fail(`${id}/${month}/${name} is missing`);
    const parseCsvRows = (bytes) => parseCsv(bytes ?? "", { bom: true, columns: true });
    const listed = parseCsvRows(this.files.get(`_all/${month}/prices.csv`)).filter((row) => row.区域ID === id);
    if (this.model.withdrawn.has(id)) return assert(!notice && listed.length === 0, `${id} ${month} is still shown`);
    assert(notice, `${id}/${month} has no notice`);

    const { unitPrices, netAdjustment, household } = extractShownPrices(notice);
    const readNumberColumn = (rows, title) =>
      rows
        .map((row) => row[title])
        .filter(Boolean)
        .map(Number);
    const prices = unitPrices.map(Number);
    assert.deepEqual(
      readNumberColumn(parseCsvRows(requireFile("notice.csv")), "調整単位料金(税込・円/m3)"),
      prices,
      `${id}/${month}/notice.csv differs`,
    );
    assert.deepEqual(readNumberColumn(listed, "調整単位料金（税込）"), prices, `_all/${month} differs for ${id}`);
    assert(listed.length > 0, `_all/${month} lacks ${id}`);
    const rates = notice.plans.flatMap(({ tiers, blocks = tiers }) => blocks.map(({ unitPrice }) => unitPrice));
    const adjustmentOnly = notice.adjustment === null ? [] : [notice.adjustment];
    const figures = household ? [...rates, household] : adjustmentOnly;
    const texts = { "widget.json": String(requireFile("widget.json")) };
    if (isFullCheck) {
      texts["index.html"] = parseHtml(String(requireFile("index.html"))).querySelector("main").text;
      for (const name of ["notice.pdf", "sheet.pdf"]) {
        const pdf = await getDocumentProxy(new Uint8Array(requireFile(name)), { verbosity: 0 });
        texts[name] = (await extractText(pdf)).text.join("").replace(/\s/g, "");
      }
      const cells = (await readXlsxFile(requireFile("notice.xlsx"))).flatMap(({ data }) => data.flat());
      for (const figure of figures)
        assert(cells.includes(Number(figure)), `${id}/${month}/notice.xlsx lacks ${figure}`);
    }
    const orderedPricesPattern = new RegExp(rates.map(formatExpectedYen).join(".*"), "s");
    for (const [name, text] of Object.entries(texts)) {
      for (const figure of figures)
        assert(text.includes(formatExpectedYen(figure)), `${id}/${month}/${name} lacks ${figure}`);
      assert.match(text, orderedPricesPattern, `${id}/${month}/${name} has its prices in another order`);
    }
    assert.equal(
      Number(parseCsvRows(requireFile("notice.csv"))[0]["加減額(円/m3)"]),
      Number(netAdjustment),
      `${id}/${month}/notice.csv differs`,
    );
  }
}
